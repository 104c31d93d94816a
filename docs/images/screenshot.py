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

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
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
    with browser.launched("chromium") as tab, tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        month(range(4, 9), [range(3)] * 28).graph().render(page, fold=True, headings=WEEKDAYS)
        tab.resize(1260, 1500)
        tab.open(page)
        for label in FIXED:
            tab.click(label)
        for label in BANNED:
            tab.right_click(label)
        tab.point(POINTED)
        tab.painted()
        bottom = tab.evaluate(
            "() => document.querySelector('.pair').getBoundingClientRect().bottom"
        )
        shot = tab.driver.get_screenshot_as_png()
    # With a palette the file is a third of the size.
    image = Image.open(io.BytesIO(shot)).convert("RGB").crop((0, 0, 1260, round(bottom) + 9))
    image.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=2).save(picture, optimize=True)


if __name__ == "__main__":
    take(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("page.png"))
