"""The editor in a real browser, used from the keyboard. SMTFLOW_SCREENSHOTS names a folder."""

import shutil
import subprocess
from itertools import cycle, islice

import polib
import pytest

from support.browser import chromium, texts, wait_for
from support.editor import look, press, sources, target, upload
from support.server import serving, until
from support.stored import extract
from support.toy_model import pairs
from support.workflow import snakemake

Keys = pytest.importorskip("selenium.webdriver").Keys
CONFIRM, NEXT = Keys.CONTROL + Keys.ENTER, Keys.ALT + Keys.DOWN


@pytest.fixture(scope="module")
def window():
    with chromium() as window:
        yield window


@pytest.fixture(scope="module")
def url(toy_model, tmp_path_factory):
    (terms := tmp_path_factory.mktemp("page") / "terms.tsv").write_text("zorro\tVos\n")
    with serving(toy_model, "--memory", terms.with_name("memory"), "--glossary", terms) as server:
        yield server.url


def replace_text(window, text):
    press(window, Keys.CONTROL + "a", text)


def typed(window):
    return window.find_element("id", "text").get_property("value")


def download(window, folder, name, button="download"):
    behaviour = {"behavior": "allow", "downloadPath": str(folder / "downloads")}
    window.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    window.find_element("id", button).send_keys(Keys.ENTER)
    until((folder / "downloads" / name).exists)
    return folder / "downloads" / name


def correct_and_restart(window, model, catalogue, first, later, correction, term):
    """Corrects the message `first`, whose new `term` must then reach the message `later`."""
    arguments = model, "--memory", catalogue.with_name("memory")
    with serving(*arguments) as server:
        upload(window, server.url, catalogue)
        row, later_row = map(sources(window).index, (first, later))
        assert row < later_row and term not in target(window, later_row).get_property("textContent")
        window.execute_script("arguments[0].click()", target(window, row))
        replace_text(window, correction)
        press(window, CONFIRM)
        until(lambda: term in target(window, later_row).get_property("textContent"))
        look(window, catalogue.stem)
    replace_text(window, unsent := typed(window) + "!")
    wait_for(window, "#error", "Your edits wait in this browser")
    with serving(*arguments, port=server.port):
        window.refresh()
        wait_for(window, "#progress", "1 of")
        result = download(window, catalogue.parent, catalogue.name)
    entries = polib.pofile(str(result))
    assert entries.find(first).msgstr == correction and not entries.find(first).fuzzy
    assert term in entries.find(later).msgstr and entries.find(later).fuzzy
    assert any(each.msgstr == unsent for each in entries)
    return result


def test_a_correction_spreads_and_survives_a_restart(window, toy_model, tmp_path):
    sources = ["El pájaro verde mira al perro negro.", "oso", "El lobo gris oye al pájaro negro."]
    (path := tmp_path / "toy.po").write_text(
        "".join(f'msgid "{e}"\nmsgstr ""\n\n' for e in sources)
    )
    correction = "de groene papegaai bekijkt de zwarte hond."
    correct_and_restart(window, toy_model, path, sources[0], sources[2], correction, "papegaai")


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs gettext's msgfmt")
def test_the_same_with_gedits_welsh_catalogue(window, shared_data, tmp_path):
    extract(shared_data / "localisation" / "cy.tar.xz", tmp_path)
    names = {"train": "memory/gtk30", "more": "memory/libreoffice-sw", "dev": "dev/eog"}
    config = {
        "experiment": "cy",
        "directions": ["en-cy"],
        "corpora": {k: {"file": f"cy/{v}.po", "languages": ["en", "cy"]} for k, v in names.items()},
        "data": {"train": ["train", "more"], "dev": "dev", "test": ["dev"]},
        "tuning": {"iterations": 0},
        "learning": {"memory": True},
        "systems": ["pbmt"],
    }
    snakemake(tmp_path, "results/cy/en-cy/pbmt/model", "--cores", 2, config=config)
    entries = polib.pofile(str(tmp_path / "cy" / "new" / "gedit.po"))
    for entry in entries:
        entry.msgstr, entry.msgstr_plural = "", dict.fromkeys(entry.msgstr_plural, "")
    entries.save(str(path := tmp_path / "gedit.po"))
    messages = "Activate next document", "Activate previous document"
    model, correction = tmp_path / "results/cy/en-cy/pbmt/model", "Gweithredu'r ysgrif nesaf"
    result = correct_and_restart(window, model, path, *messages, correction, "ysgrif")
    assert "dogfen" not in polib.pofile(str(result)).find(messages[1]).msgstr
    subprocess.run(["msgfmt", "--check", "--use-fuzzy", "-o", tmp_path / "mo", result], check=True)


def test_help_with_a_segment(window, url, tmp_path):
    lines = ["El oso gris oye al lobo negro.", "El oso gris oye al zorro negro.", "qwrt zxcv"]
    upload(window, url, tmp_path / "a.txt", "\n\n".join(lines))
    replace_text(window, "de grijze b")
    wait_for(window, "#completion strong", "eer hoort")
    press(window, Keys.TAB)
    assert typed(window) == "de grijze beer "
    wait_for(window, "#completion strong", "hoort")
    press(window, Keys.END, CONFIRM)
    wait_for(window, "#match-source del", "lobo")
    assert texts(window, "#match-source ins") == texts(window, ".source .term") == ["zorro"]
    window.find_element("xpath", "//*[@id='words']/button[.='beer']").send_keys(Keys.ENTER)
    wait_for(window, "#pairs", lines[0])
    look(window, "help")
    window.find_element("id", "sort").send_keys(" ")
    wait_for(window, "#segments > :first-child.doubtful .source .weak", "qwrt")
    controls = window.find_elements("css selector", "button, input, select, textarea, a")
    assert all(each.accessible_name for each in controls if each.is_displayed())


def test_a_broken_tag_is_pointed_out_and_markup_stays_text(window, url, tmp_path):
    page = "<p>&lt;img src=x&gt; <b>oso</b></p><p>שלום עולם</p>"
    upload(window, url, tmp_path / "<i>.html", page)
    assert not window.find_elements("css selector", "main img, main b, main i")
    replace_text(window, "<1>beer")
    press(window, NEXT)
    for selector in ("#text", ".active .source"):
        element = window.find_element("css selector", selector)
        assert element.value_of_css_property("direction") == "rtl"
    window.find_element("id", "download").send_keys(Keys.ENTER)
    wait_for(window, "#broken", "</1> is missing")
    look(window, "broken")
    press(window, Keys.ENTER)
    replace_text(window, "<1>beer</1>")
    assert download(window, tmp_path, "_i_.html").read_text().startswith("<p><b>beer</b></p>")


def test_five_thousand_segments(window, url, tmp_path):
    sources = islice(cycle(source for source, _ in pairs()), 5000)
    upload(window, url, tmp_path / "long.txt", "\n\n".join(sources))
    window.execute_script("arguments[0].click()", target(window, 4999))
    replace_text(window, "het einde")
    press(window, CONFIRM)
    wait_for(window, "#progress", "1 of 5000 confirmed")
    lines = download(window, tmp_path, "long.txt").read_text().split("\n\n")
    assert (len(lines), lines[-1]) == (5000, "het einde")
