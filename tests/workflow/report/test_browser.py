import pytest

from support.browser import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as window:
        yield window


@pytest.fixture
def page(browser, report):
    browser.get(report.as_uri())
    return browser


def texts(page, selector):
    return [found.text for found in page.find_elements("css selector", selector)]


def test_corpus_text_stays_text(page, markup):
    assert texts(page, ".sentence:first-child dd span[lang]") == [markup] * 4
    assert texts(page, "#tables h3, #tables td.text, #tables .note") == ["Effects", *[markup] * 3]
    assert "<b>eins</b>" in texts(page, ".alignment text")
    assert page.title == "odd: smtflow report"
    assert page.get_log("browser") == []


def test_all_charts_load_and_the_best_system_is_bold(page):
    widths = page.execute_script("return [...document.images].map(image => image.naturalWidth)")
    assert len(widths) == 3
    assert all(widths)
    assert texts(page, ".best th") == ["second"]


@pytest.mark.parametrize(
    ("query", "found"), [("GRÖßE 11", [11]), ("(a+b)", [2]), ("#7", [7]), ("s.me", [])]
)
def test_search_takes_its_query_literally(page, query, found):
    page.find_element("id", "search").send_keys(query)
    assert texts(page, "dt.source") == [f"Source #{number}" for number in found]


def test_paging_filters_and_the_combination_s_choice(page):
    assert texts(page, ".choice")[:2] == ["from right", "from left"]
    for _ in range(2):
        page.find_element("id", "next").click()
    assert texts(page, "dt.source") == ["Source #11", "Source #12"]
    assert not page.find_element("id", "next").is_enabled()
    page.find_element("id", "differ").click()
    assert texts(page, "dt.source") == ["Source #2"]
    page.find_element("css selector", "#systems input").click()
    assert texts(page, "#count") == ["No sentence matches."]
