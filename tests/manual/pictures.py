"""Follow both tutorials in full, print their output, and take the manual's pictures again.

python -m tests.manual.pictures
"""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.manual.pages import ROOT, follow

IMAGES = ROOT / "docs" / "images"
# Each picture's first element of the report, and its height.
_PARTS = {"report": ("body", 540), "schedule": ("#schedule", 584), "resources": ("#resources", 690)}
_WIDTH = 1200


def main():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        sys.path.insert(0, folder)
        follow(ROOT / "docs" / "weekly.md")
        _photograph(Path("week1.html").resolve())
        follow(ROOT / "docs" / "research.md")
        for name in ("convergence.png", "gaps.png"):
            Image.open(name).reduce(2).save(IMAGES / name, optimize=True)


def _photograph(report):
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": _WIDTH, "height": 4000})
        page.goto(report.as_uri())
        for name, (element, height) in _PARTS.items():
            top = page.locator(element).bounding_box()["y"]
            clip = {"x": 0, "y": top, "width": _WIDTH, "height": height}
            page.screenshot(path=IMAGES / f"{name}.png", clip=clip)


if __name__ == "__main__":
    main()
