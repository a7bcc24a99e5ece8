import pytest

from support.browser import chromium, texts, wait_for
from support.server import serving


@pytest.fixture(scope="module")
def page(toy_model):
    with chromium() as window, serving(toy_model, "--api-key", "open") as server:
        window.get(server.url)
        window.find_element("id", "source").send_keys("oso")
        wait_for(window, "#error", "Invalid API key")
        window.find_element("id", "key").send_keys("open")
        wait_for(window, "#translation", "beer")
        yield window


def type_in(window, text, awaited):
    field = window.find_element("id", "source")
    field.clear()
    field.send_keys(text)
    wait_for(window, "#translation", awaited)


def test_it_shows_links_and_alternatives_and_loads_nothing_else(page):
    type_in(page, "El oso gris oye", "de grijze beer hoort")
    assert texts(page, "#links li") == ["El\nde", "gris\ngrijze", "oso\nbeer", "oye\nhoort"]
    assert texts(page, "#alternatives li") == ["de beer grijze hoort"]
    loaded = page.execute_script("return performance.getEntriesByType('resource').map(e => e.name)")
    assert loaded and all(name.startswith(page.current_url) for name in loaded)


def test_markup_stays_text(page):
    type_in(page, "<img src=x onerror=alert(1)> <b>lobo</b>", "<b>wolf</b>")
    assert not page.find_elements("css selector", "main img, main b")


def test_right_to_left_text_runs_so(page):
    type_in(page, "שלום עולם león", "leeuw")
    for name in ("source", "translation", "links"):
        assert page.find_element("id", name).value_of_css_property("direction") == "rtl"
