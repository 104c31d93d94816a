"""Chromium and Firefox, driven by Selenium: for the page's tests, benchmark and picture.

A browser and its driver come from the path, so Selenium never looks for one to download.
"""

import os
import shutil
from contextlib import contextmanager

from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

# For each browser, the names that its program may have, and the name of its driver.
PROGRAMS = {
    "chromium": (["chromium", "chromium-browser"], "chromedriver"),
    "firefox": (["firefox-esr", "firefox"], "geckodriver"),
}
DESKTOP, PHONE = (1280, 900), (360, 740)

_CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --disable-extensions
    --disable-features=SpareRendererForSitePerProcess,RenderDocument,WebUIOmniboxPopup"""
# Spare processes, and features that cost time at each page.
_FIREFOX_OFF = """fission.autostart dom.ipc.processPrelaunch.enabled browser.newtab.preload
    places.history.enabled browser.translations.enable reader.parse-on-load.enabled"""
_BY_LABEL = """(label) => [...document.querySelectorAll(".value")]
  .find((button) => button.ariaLabel === label)"""


def _program(name):
    return next(filter(None, map(shutil.which, PROGRAMS[name][0])), None)


def missing(name):
    """Why this browser cannot be driven, or "" if it can."""
    driver = PROGRAMS[name][1]
    lacking = name if not _program(name) else driver if not shutil.which(driver) else ""
    return lacking and f"the page runs in a browser, and there is no {lacking} on the path"


def _chromium(driver):
    options = webdriver.ChromeOptions()
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # its sandbox refuses root
    for flag in _CHROMIUM_FLAGS.split() + ["--no-sandbox"] * is_root:
        options.add_argument(flag)
    options.binary_location, options.enable_bidi = _program("chromium"), True
    return webdriver.Chrome(options, webdriver.ChromeService(driver))


def _firefox(driver):
    options = webdriver.FirefoxOptions()
    options.add_argument("--headless")
    for name in _FIREFOX_OFF.split():
        options.set_preference(name, False)
    options.binary_location, options.enable_bidi = _program("firefox"), True
    return webdriver.Firefox(options, webdriver.FirefoxService(driver))


@contextmanager
def launched(name):
    """The one tab of a new browser."""
    if reason := missing(name):
        raise SystemExit(reason)
    start = {"chromium": _chromium, "firefox": _firefox}[name]
    with start(shutil.which(PROGRAMS[name][1])) as driver:
        driver.command_executor.client_config.websocket_interval = 0.005
        tab = Tab(driver)
        tab.resize(*DESKTOP)
        try:
            yield tab
        finally:
            # Selenium would wait up to ten seconds for a thread that reads a closed socket.
            driver._websocket_connection.response_wait_timeout = 0.1


class Tab:
    """A target is a CSS selector, or the label of a value such as `x[2] = night`."""

    def __init__(self, driver):
        self.driver, self.size = driver, None

    def open(self, path, fragment=""):
        self.driver.get(path.resolve().as_uri() + fragment)
        self.wait(f"location.href.startsWith({path.resolve().as_uri()!r})")  # Firefox may not yet
        self.wait_for_page()

    def wait_for_page(self):
        self.wait("document.querySelector('[role=status]')?.textContent")

    def wait(self, expression):
        waiting = WebDriverWait(self.driver, 30, poll_frequency=0.02)
        return waiting.until(lambda _: self.evaluate(f"() => {expression}"), expression)

    def evaluate(self, function, *arguments):
        """What a JavaScript function gives. A promise is waited for."""
        return self.driver.execute_script(f"return ({function})(...arguments)", *arguments)

    def painted(self):
        self.evaluate(
            "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
        )

    def resize(self, width, height):
        if self.size != (size := {"width": width, "height": height}):
            context, self.size = self.driver.current_window_handle, size
            self.driver.browsing_context.set_viewport(context=context, viewport=size)

    def find(self, target):
        if " = " not in target:
            return self.driver.find_element("css selector", target)
        return self.evaluate(_BY_LABEL, target)

    def text(self, target):
        return self.find(target).get_property("textContent")

    def click(self, target):
        self.find(target).click()

    def right_click(self, target):
        self._moved_to(target).context_click().perform()

    def point(self, target):
        self._moved_to(target).perform()

    def press(self, *keys, holding=None):
        """Keys, or Selenium's `Keys`, for whatever has the focus."""
        actions = webdriver.ActionChains(self.driver, duration=0)
        if holding:
            actions.key_down(holding).send_keys(*keys).key_up(holding).perform()
        else:
            actions.send_keys(*keys).perform()

    def _moved_to(self, target):
        element = self.find(target)
        self.evaluate("(element) => element.scrollIntoView({ block: 'nearest' })", element)
        return webdriver.ActionChains(self.driver, duration=0).move_to_element(element)
