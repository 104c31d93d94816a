"""Take the picture of the page again: python docs/images/screenshot.py [FILE]"""

import io
import sys
import tempfile
from pathlib import Path

import treille
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests" / "support"))

import browser  # noqa: E402

FIXED = [
    "x[0] = day",
    "x[3] = night",
    "x[9] = night",
    "x[11] = night",
    "x[19] = off",
    "x[26] = day",
]
BANNED = ["x[15] = off", "x[22] = day"]
POINTED = "x[14] = night"


def take(picture: Path) -> None:
    month = treille.load(ROOT / "examples" / "month.aut")
    with browser.chromium() as chromium, tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        month(range(4, 9), [range(3)] * 28).graph().render(page)
        tab = chromium.new_page(viewport={"width": 1260, "height": 1200})
        browser.open_page(tab, page)
        for label in FIXED + BANNED:
            browser.value(tab, label).click(button="right" if label in BANNED else "left")
        tab.check("#fold")
        browser.value(tab, POINTED).hover()
        bottom = tab.evaluate("document.querySelector('.pair').getBoundingClientRect().bottom")
        shot = tab.screenshot(clip={"x": 0, "y": 0, "width": 1260, "height": bottom + 9})
    # With a palette the file is a third of the size.
    image = Image.open(io.BytesIO(shot)).convert("RGB")
    image.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=2).save(picture, optimize=True)


if __name__ == "__main__":
    take(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("page.png"))
