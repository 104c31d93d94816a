"""The Chromium on the path, driven by Playwright: for the page's tests, benchmark and picture."""

import shutil
from contextlib import contextmanager

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
MISSING = "the page runs in a browser, and there is no chromium on the path"


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    if not CHROMIUM:
        raise SystemExit(MISSING)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])
        yield browser
        browser.close()


def open_page(tab, path):
    tab.goto(path.resolve().as_uri())
    tab.wait_for_selector("[role=status]:not(:empty)")


def value(tab, label):
    """The button of a value, such as `x[2] = night`."""
    return tab.locator(f'button[aria-label="{label}"]')
