"""Using the editor's page in a browser."""

import os

from support.browser import texts, wait_for
from support.server import until


def upload(window, url, path, text=None):
    if text:
        path.write_text(text)
    window.get(url)
    wait_for(window, "#direction", "→")
    window.find_element("id", "file").send_keys(str(path))
    wait_for(window, "#progress", "confirmed")
    until(lambda: "being translated" not in texts(window, "#progress")[0], 300)


def press(window, *keys):
    for each in keys:
        window.switch_to.active_element.send_keys(each)


def target(window, number):
    return window.find_element("css selector", f'[data-number="{number}"] .target')


def look(window, name):
    if folder := os.environ.get("SMTFLOW_SCREENSHOTS"):
        window.save_screenshot(f"{folder}/{name}.png")


def sources(window):
    script = "return Array.from(document.querySelectorAll('.source'), e => e.textContent)"
    return window.execute_script(script)
