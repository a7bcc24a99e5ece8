"""A real, headless browser."""

import shutil
from contextlib import contextmanager

import pytest


def wait_for(window, selector, text):
    from selenium.common.exceptions import StaleElementReferenceException
    from selenium.webdriver.support.wait import WebDriverWait

    waiting = WebDriverWait(window, 120, 0.1, [StaleElementReferenceException])
    waiting.until(lambda _: any(text in each for each in texts(window, selector)), f"no {text!r}")


def texts(window, selector):
    return [each.text for each in window.find_elements("css selector", selector)]


@contextmanager
def chromium():
    webdriver = pytest.importorskip("selenium.webdriver")
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    # Chromium's sandbox does not start for root, as in most containers. The pages are our own.
    only_here = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    for flag in ("--headless", "--no-sandbox", only_here):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as window:
        window.set_window_size(1200, 900)
        yield window
