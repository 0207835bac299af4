"""The reports in headless Chromium, opened from disk."""

from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

# Chromium may fetch the icon after a page has loaded, and gives up when the next one opens. So links to files are
# checked on disk, and a request that the browser itself withdrew is no fault.
WITHDRAWN = "net::ERR_ABORTED"
LINKS = "[...new Set([...document.querySelectorAll('a[href], link[href]')].map(link => link.href))]"


@pytest.fixture
def page(browser):
    """A tab of phone width. Any console error, failed request or outside request fails the test."""
    tab, faults = browser.new_page(viewport={"width": 375, "height": 700}), []
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", faults.append)
    tab.on("requestfailed", lambda request: request.failure == WITHDRAWN or faults.append(request.url))
    tab.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    tab.route("http*://**", lambda route: route.abort())
    yield tab
    tab.close()
    assert not faults


@pytest.mark.parametrize("report", ["quick_run", "comparison_report"])
def test_no_link_or_image_is_broken_and_no_page_is_wider_than_a_phone(page, request, report):
    folder = request.getfixturevalue(report) / ("reports" if report == "quick_run" else "")
    reached = set()
    for path in folder.glob("*.html"):
        page.goto(path.as_uri())
        assert page.evaluate("[...document.images].filter(image => !image.naturalWidth).map(image => image.src)") == []
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name
        for link in map(urlsplit, page.evaluate(LINKS)):
            target = Path(url2pathname(link.path))
            assert link.scheme == "file" and target.is_file() and folder in target.parents, (path.name, link)
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text(), (path.name, link)
            reached.add(target)
    assert reached >= set(folder.glob("*.html")) > {folder / "index.html"}


def test_a_table_sorts_by_value_and_filters(page, quick_run):
    page.goto((quick_run / "reports/study-arena.html").as_uri())
    table = page.locator("#table-arena-as_printed-medians")

    def values():
        return [float(text.replace("−", "-")) for text in table.locator("tbody td:nth-child(2)").all_inner_texts()]

    before = values()
    assert before != sorted(before)
    for expected in (sorted(before), sorted(before, reverse=True), before):
        table.locator("th").nth(1).click()
        assert values() == expected
    table.locator("input").fill("bbob_f1")
    assert table.locator("tbody tr:visible").count() == 10


def test_an_algorithm_can_be_singled_out(page, quick_run):
    page.goto((quick_run / "reports/study-arena.html").as_uri())
    page.locator("#figures select").select_option(label="stpso")
    assert page.locator("#figures img[src$='#pick-stpso']").count() == 24
