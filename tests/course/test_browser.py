"""Controllers in the built book and in a live JupyterLab."""

import os
import re
from pathlib import Path

import pytest

import lecturekit as lk
from benchmarks import live
from lecturekit.course import _book

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(
        not live.find_browser() and "LECTUREKIT_REQUIRE_BROWSER" not in os.environ,
        reason="no Chromium or Chrome was found, so the browser tests did not run",
    ),
]


@pytest.fixture(scope="module")
def first_page():
    with live.open_page() as page:
        yield page


@pytest.fixture
def page(first_page):
    with first_page.context.browser.new_page() as page:
        page.set_default_timeout(live.PATIENCE)
        yield page


@pytest.fixture(scope="module")
def lab(first_page, tmp_path_factory):
    """One page and one kernel for all tests, after a newcomer has run the first cell."""
    with live.running_lab(tmp_path_factory.mktemp("lab")) as (address, token):
        assert first_page.request.get(f"{address}/api/contents").status == 403
        live.run_first_code_cell(first_page, f"{address}/?token={token}")
        wait_for_text(first_page, "of neighbors agree")
        yield first_page


def wait_for_text(page, text):
    page.locator(".jp-OutputArea").get_by_text(text).first.wait_for()


def run(lab, code):
    """Run `code` in place of the first cell, and wait for its picture."""
    picture = lab.locator(".lecturekit-picture")
    editor = lab.locator(".jp-CodeCell:visible .cm-content").first
    picture.evaluate_all("pictures => pictures.forEach(p => p.className = '')")  # the old one
    editor.fill(code)
    editor.press("Control+Enter")
    lab.locator(".lecturekit-picture[src]").wait_for()
    return picture


def wait_for_another(lab, source):
    lab.locator(f".lecturekit-picture:not([src='{source}'])").wait_for()


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """The whole book if one is named, or else one chapter, without the manual's slow pages."""
    if built := os.environ.get("LECTUREKIT_BUILT_BOOK"):
        return Path(built)
    stage = _book.stage

    def stage_without_slow_pages(source, solutions):
        stage(source, solutions)
        for path in [*source.glob("guide/*.md"), *source.glob("reference/*.md")]:
            text = path.read_text("utf-8")
            if "automodule::" in text or "{code-cell}" in text:
                path.write_text(re.findall(r"^# .*", text, re.MULTILINE)[0], "utf-8")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_book, "stage", stage_without_slow_pages)
        return _book.build_book(tmp_path_factory.mktemp("book"), strict=True, only=["ising"]).parent


def test_sliders_work_in_the_built_book_offline(page, book):
    outside = []
    page.route("http*://**/*", lambda route: (outside.append(route.request.url), route.abort()))
    pages = [p for p in book.rglob("*.html") if 'class="lecturekit-slider"' in p.read_text("utf-8")]
    assert book / "lattices/ising.html" in pages
    for path in pages:
        page.goto(path.as_uri())
        for box in page.locator(".lecturekit-slider").all():
            pictures = []
            for key in ("Home", "End"):
                box.locator("input").press(key)
                shown = box.locator("img:visible")  # decode fails on a broken picture
                pictures.append(shown.evaluate("img => img.decode().then(() => img.src)"))
            assert pictures[0] != pictures[1], path
        if page.locator(".math").count():
            page.locator("mjx-container").first.wait_for(state="attached")
        assert page.locator("mjx-merror").count() == 0, path
        assert path.stem != "ising" or page.locator("mjx-container").first.is_visible()
    assert outside == []


def test_a_reader_on_a_phone_finds_a_term_by_the_index_and_by_the_search(page, book):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto((book / "reference/notation.html").as_uri())
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Index", exact=True).click()
    page.wait_for_url("**/genindex.html")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("link", name="Nugget", exact=True).click()
    page.wait_for_url("**/glossary.html#*")

    page.locator(".search-button__button:visible").first.click()
    page.locator("input[name=q]:visible").fill("magnet")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="The Ising model").first.click()
    page.wait_for_url("**/ising.html*")


def test_a_slider_is_dragged_and_play_is_pressed(lab):
    picture, handle = run(lab, "lk.widgets.ising()"), lab.locator(".noUi-handle").first
    before = picture.screenshot()

    # A quick drag, to and fro, that ends at the far left: the last value must win.
    handle.hover()
    box = handle.bounding_box()
    lab.mouse.down()
    for shift in (60, -60, 60, -400):
        lab.mouse.move(box["x"] + shift, box["y"], steps=15)
    lab.mouse.up()
    lab.locator(".jp-OutputArea button", has_text="Play").click()
    wait_for_text(lab, re.compile(r" \d\.\d% of neighbors agree"))  # under 10%: beta = -1
    lab.locator(".jp-OutputArea button", has_text="Pause").click()
    assert picture.screenshot() != before


def test_points_are_placed_by_hand_and_an_answer_is_checked(lab):
    check = "lk.check('ising/agreement', lambda x: (x[1:] * x[:-1]).sum())"
    picture = run(lab, f"display({check}, lk.widgets.randomness())")
    wait_for_text(lab, "vertical pairs only")
    before = picture.get_attribute("src")
    lab.locator(".jp-OutputArea button", has_text="Clear").click()
    wait_for_another(lab, before)
    wait_for_text(lab, re.compile("^0 points"))
    for x in (150, 250):
        before = picture.get_attribute("src")
        picture.click(position={"x": x, "y": 150})
        wait_for_another(lab, before)
    wait_for_text(lab, re.compile("^2 points"))


def test_every_controller_answers_its_controls_in_jupyterlab(lab):
    sliders = lab.locator(".noUi-target:not([disabled]) .noUi-handle:visible")
    for name in filter(str.islower, lk.widgets.__all__):
        before = run(lab, f"lk.widgets.{name}()").get_attribute("src")
        if sliders.count():
            sliders.first.press("PageDown")
        else:
            lab.locator(".jp-OutputArea select").first.select_option(index=1)
        wait_for_another(lab, before)


def test_a_chapter_reads_well_in_jupyterlab(lab):
    first_tab = lab.locator("#jp-main-dock-panel .lm-TabBar-tab").first
    lab.locator(".jp-DirListing-item").get_by_text("ising.ipynb", exact=True).dblclick()
    try:
        lab.get_by_role("heading", name="The Ising model").first.wait_for()
        lab.mouse.move(800, 600)
        lab.mouse.wheel(0, 900)
        definition = lab.locator(".jp-RenderedMarkdown blockquote", has_text="Definition 1")
        definition.locator("mjx-container[display=true]").wait_for()
        assert "$" not in definition.inner_text()
    finally:
        first_tab.click()
