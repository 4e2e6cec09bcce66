"""The release, which plans and stored runs record."""

VERSION = "0.3.0"
