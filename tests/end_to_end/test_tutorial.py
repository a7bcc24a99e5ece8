"""The commands of docs/tutorial.md. With SMTFLOW_SCREENSHOTS=docs, this makes its pictures."""

import shlex
import shutil
from pathlib import Path
from string import Template

import polib
import pytest
import requests

from support.browser import chromium, wait_for
from support.editor import look, press, sources, target, upload
from support.manual import Shell, blocks
from support.server import serving

PROGRAMS = ["bash", "coreutils", "diffutils", "findutils", "sed", "tar", "wget", "grep"]
MESSAGES = Path("/usr/share/locale/de/LC_MESSAGES")
FIRST, CORRECTION = "* at start of expression", "* am Anfang des Ausdrucks"

pytestmark = pytest.mark.skipif(
    not shutil.which("msgunfmt") or not all((MESSAGES / f"{p}.mo").exists() for p in PROGRAMS),
    reason=f"needs gettext, and the catalogues of GNU's programs in {MESSAGES}",
)


def correct_in_the_editor(window, url, folder):
    from selenium.webdriver import Keys

    window.get((folder / "results/gnu/report.html").as_uri())
    look(window, "tutorial-report")
    upload(window, url, folder / "grep.po")
    window.execute_script("arguments[0].click()", target(window, sources(window).index(FIRST)))
    press(window, Keys.CONTROL + "a", CORRECTION, Keys.CONTROL + Keys.ENTER)
    wait_for(window, ".target", "? am Anfang des Ausdrucks")
    look(window, "tutorial-editor")


def serve_and_correct(shell, command):
    """Where there is no browser, the correction goes to the server as another client's would."""
    arguments = shlex.split(Template(command).substitute(shell.variables))[2:]
    with serving(*arguments, cwd=shell.folder) as server:
        if shutil.which("chromedriver"):
            with chromium() as window:
                correct_in_the_editor(window, server.url, shell.folder)
        else:
            pair = {"q": FIRST, "s": CORRECTION, "source": "en", "target": "de"}
            requests.post(f"{server.url}/suggest", pair).raise_for_status()


def test_the_tutorial_ends_with_a_corrected_catalogue_and_a_packed_model(tmp_path):
    shell, printed = Shell(tmp_path), ""
    for block in blocks("docs/tutorial.md", "sh"):
        if block.startswith("smtflow serve"):
            serve_and_correct(shell, block)
        else:
            printed += shell(block)

    # The other outputs depend on the versions of the catalogues.
    assert blocks("docs/tutorial.md", "text")[0] in printed
    assert "smtflow serve results/gnu/en-de/best/model" in printed
    assert "<small>chrF</small>" in (shell.folder / "results/gnu/report.html").read_text()
    catalogue = polib.pofile(str(shell.folder / "grep.de.po"))
    assert all(each.msgstr or each.msgstr_plural for each in catalogue)
    assert catalogue.find("+ at start of expression").msgstr == "+ am Anfang des Ausdrucks"
    assert "Verzeichnis" in printed.splitlines()[-1]
