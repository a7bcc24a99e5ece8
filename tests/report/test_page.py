import re


def test_the_page_loads_nothing_and_holds_no_markup_of_the_corpus(report):
    page = report.read_text()
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )
    assert page.count("<script") == page.count("</script") == 2
    assert "<img src=x" not in page
    assert "<b>eins" not in page


def test_the_page_states_its_figures(report):
    text = " ".join(re.sub(r"<[^>]*>", " ", report.read_text()).split())
    assert "second, +1.50 over first" in text
    assert "second 21.50 +1.50 * 21.0\N{EN DASH}22.0" in text
    assert "mine 12,345 12,300 45" in text
    assert "tune 2 2.5 min 300" in text
    assert "Crossing links: 2 before, 0 after" in text
    assert "scores of the first tuning run" in text
    assert "say nothing about translation quality" in text
