"""The reports in headless Chromium, opened from disk."""

from functools import cache
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname
from xml.etree import ElementTree

import pytest
from support import Project

pytestmark = pytest.mark.slow

# Chromium may fetch the icon after a page has loaded, and gives up when the next one opens. So links to files are
# checked on disk, and a request that the browser itself withdrew is no fault.
WITHDRAWN = "net::ERR_ABORTED"
UNFOLD = "selector => document.querySelectorAll(selector).forEach(details => details.open = true)"
LINKS = "[...new Set([...document.querySelectorAll('a[href], link[href]')].map(link => link.href))]"


@pytest.fixture(scope="module")
def watched_tab(browser):
    """One for all tests, since each new one starts a process; and the list of its faults."""
    tab, faults = browser.new_page(), []
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", faults.append)
    tab.on("requestfailed", lambda request: request.failure == WITHDRAWN or faults.append(request.url))
    tab.on("request", lambda request: request.url.startswith(("file:", "blob:")) or faults.append(request.url))
    tab.route("http*://**", lambda route: route.abort())
    return tab, faults


@pytest.fixture
def page(watched_tab):
    """A tab of phone width. Any console error, failed request or outside request fails the test."""
    tab, faults = watched_tab
    faults.clear()
    tab.set_viewport_size({"width": 375, "height": 700})
    yield tab
    assert not faults


@pytest.mark.parametrize("report", ["quick_run", "comparison_report"])
def test_no_link_or_image_is_broken_and_no_page_is_wider_than_a_phone(page, request, report):
    folder = request.getfixturevalue(report) / ("reports" if report == "quick_run" else "")
    reached, text_of = set(), cache(Path.read_text)
    for path in folder.glob("*.html"):
        page.goto(path.as_uri())
        assert page.evaluate("[...document.images].filter(image => !image.naturalWidth).map(image => image.src)") == []
        page.evaluate(UNFOLD, "details")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name
        for link in map(urlsplit, page.evaluate(LINKS)):
            target = Path(url2pathname(link.path))
            assert link.scheme == "file" and target.is_file() and folder in target.parents, (path.name, link)
            assert not link.fragment or f'id="{link.fragment}"' in text_of(target), (path.name, link)
            reached.add(target)
    assert reached >= set(folder.glob("*.html")) > {folder / "index.html"}


@pytest.fixture
def visit(page, quick_run):
    """Opens a page, and unfolds the parts that hold `selector`, which it gives. To unfold all takes seconds."""

    def go(name, selector="*"):
        page.goto((quick_run / "reports" / name).as_uri())
        page.evaluate(UNFOLD, f"details:has({selector})")
        return page.locator(selector)

    return go


def download(page, link):
    address = page.url
    with page.expect_download() as started:
        link.click()
    assert page.url == address
    return started.value.suggested_filename, Path(started.value.path()).read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [(375, 700), (1280, 720)], ids=["phone", "laptop"])
def test_the_first_five_papers_verdicts_are_on_the_first_screen(page, visit, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    visit("index.html")
    boxes = [badge.bounding_box() for badge in page.locator(".answers .badge").all()[:15]]
    assert len(boxes) == 15
    assert all(box["x"] + box["width"] <= size[0] and box["y"] + box["height"] <= size[1] for box in boxes)
    assert all(left["x"] + left["width"] <= right["x"] for left, right in zip(boxes[0::3], boxes[1::3], strict=True))


def test_a_table_sorts_by_value_and_filters(visit):
    table = visit("study-arena.html", "#table-arena-as_printed-medians")

    def values():
        return [float(text.replace("−", "-")) for text in table.locator("tbody td:nth-child(2)").all_inner_texts()]

    before = values()
    assert before != sorted(before)
    for expected in (sorted(before), sorted(before, reverse=True), before):
        table.locator("th").nth(1).click()
        assert values() == expected
    table.locator("input").fill("rastrigin")
    assert table.locator("tbody tr:visible").count() == 4  # f3, f4, f15 and f24


def test_the_filter_searches_the_rows_that_the_page_does_not_show(visit, quick_run):
    table = visit("study-arena.html", "#table-arena-as_printed-tests")
    tests = Project(quick_run).table("tests").query("study == 'arena'")
    assert "f15" not in table.locator("tbody").inner_text()
    table.locator("input").fill("f15")
    table.locator("output", has_text=f"{(tests['function'] == 'bbob_f15').sum()} of {len(tests):,}").wait_for()
    assert table.locator("tbody tr").count() == (tests["function"] == "bbob_f15").sum()


def test_totals_say_that_they_ignore_the_filter(visit):
    table = visit("variant-dpso.html", "#table-arena-as_printed-means-dpso")
    warning = table.get_by_text("whatever the filter")
    assert not warning.is_visible()
    table.locator("input").fill("f15")
    assert warning.is_visible() and table.locator("tbody tr").count() == 1


def test_after_going_back_the_controls_say_what_is_shown(page, visit):
    table = visit("study-arena.html", "#table-arena-as_printed-medians")
    page.evaluate(UNFOLD, "details:has(#figures select)")
    table.locator("input").fill("f15")
    page.locator("#figures select").select_option(label="STPSO")
    visit("glossary.html")
    page.go_back()
    page.locator("#figures img[src*='#pick-stpso']").first.wait_for(state="attached")
    assert table.locator("input").input_value() == "f15" and table.locator("tbody tr").count() == 1
    assert page.locator("#figures img[src*='#pick-stpso']").count() == 24


def test_a_downloaded_figure_names_its_problem_and_singles_out_what_the_page_does(page, visit):
    visit("study-arena.html", "#figures .plot")
    page.locator("#figures select").select_option(label="STPSO")
    _, svg = download(page, page.locator("#figures .plot", has_text="f15 Rastrigin").get_by_text("SVG"))
    parts = list(ElementTree.fromstring(svg).iter())
    assert any((part.text or "").startswith("f15 Rastrigin, rotated") for part in parts)
    names = [part for part in parts if part.get("id", "").endswith("-name")]
    assert ["".join(name.itertext()) for name in names if name.get("opacity") == "1"] == ["STPSO"]
    assert {name.get("opacity") for name in names} == {"1", "0.25"}


@pytest.mark.parametrize(("button", "suffix"), [("LaTeX", ".tex"), ("SVG", ".svg"), ("CSV", ".csv")])
def test_a_download_from_disk_leaves_the_page_open(page, visit, quick_run, button, suffix):
    link = visit("variant-dpso.html", ".downloads").get_by_text(button, exact=True).first
    stored = quick_run / "reports" / link.get_attribute("href")
    assert stored.suffix == suffix and download(page, link) == (stored.name, stored.read_text(encoding="utf-8"))


def test_on_a_phone_the_names_of_rows_stay_in_view(page, visit):
    visit("variant-dpso.html")
    shifts = page.evaluate(
        """[...document.querySelectorAll('.scroll')].filter(box => box.scrollWidth > box.clientWidth).map(box => {
            box.scrollLeft = box.scrollWidth;
            const [name, frame] = [box.querySelector('tbody td'), box].map(part => part.getBoundingClientRect());
            return [name.left - frame.left, name.width / frame.width];
        })"""
    )
    assert len(shifts) >= 4 and all(abs(shift) < 1 and share < 0.55 for shift, share in shifts)
