"""The rough kernel: a few strong moves in single precision, for projects with only edges to price."""
