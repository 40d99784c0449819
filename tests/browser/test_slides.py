"""Every slide of every deck, as a projector would show it."""

import zipfile
from pathlib import Path

import pytest

from ryzyko.book.slides import decks
from ryzyko.paths import ROOT
from ryzyko.source.chapters import lessons

pytestmark = pytest.mark.browser

FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")


def opened(page, address):
    """Open a deck, and count its slides."""
    page.goto(address)
    page.wait_for_function("Reveal.isReady()")
    page.evaluate("MathJax.startup.promise")
    return page.evaluate("Reveal.getTotalSlides()")


def faults(page, number):
    page.evaluate(f"Reveal.slide({number}, 0, 9)")
    return page.evaluate(FAULTS)


def shown_frame(page):
    return page.locator("section.present .slider img:visible").get_attribute("src")


def go_to_the_slider(page):
    page.evaluate(
        "Reveal.slide(Reveal.getIndices("
        "document.querySelector('.slider').closest('section')).h)"
    )
    return page.locator("section.present input")


@pytest.mark.parametrize("slug", [lesson.slug for lesson in lessons()])
def test_each_slide_fits_and_is_rendered_with_no_outside_request(page, site, slug):
    count = opened(page, f"{site}/slides/{slug}.html")
    assert count >= 10
    assert not {n + 1: found for n in range(count) if (found := faults(page, n))}
    slider = go_to_the_slider(page)
    slider.fill("0")
    first = shown_frame(page)
    slider.fill(slider.get_attribute("max"))
    assert shown_frame(page) != first
    assert page.outside == page.problems == []


@pytest.mark.parametrize(
    ("spoiler", "fault"),
    [
        ("<p>line</p>" * 30, "overflow"),
        (r"<p>\(x\)</p>", "unrendered"),
        ('<p style="font-size:12px">x</p>', "small"),
    ],
)
def test_the_check_finds_a_planted_fault(page, site, spoiler, fault):
    opened(page, f"{site}/slides/var-confidence-interval.html")
    page.locator(".content").nth(1).evaluate("(x, t) => x.innerHTML += t", spoiler)
    assert any(found.startswith(fault) for found in faults(page, 2))


def test_the_archive_works_from_a_disk_with_its_slider_and_notes(browser, tmp_path):
    with zipfile.ZipFile(ROOT / "_build" / "html" / decks.ARCHIVE) as archive:
        archive.extractall(tmp_path)
    context = browser.new_context(offline=True)
    page = context.new_page()
    opened(page, (tmp_path / "slides" / "var-confidence-interval.html").as_uri())
    slider, place = go_to_the_slider(page), page.evaluate("Reveal.getIndices().h")
    first = shown_frame(page)
    slider.press("ArrowRight")
    assert shown_frame(page) != first
    assert page.evaluate("Reveal.getIndices().h") == place
    page.keyboard.press("PageDown")
    assert page.evaluate("Reveal.getIndices().h") == place + 1
    with page.expect_popup() as speaker:
        page.keyboard.press("s")
    notes = speaker.value.locator(".speaker-controls-notes .value")
    notes.get_by_text("A risk manager needs a new interval").wait_for()
    assert notes.locator("mjx-container svg").count()
    context.close()


def test_a_figure_can_be_enlarged(page, site):
    opened(page, f"{site}/slides/var-confidence-interval.html#/1")
    page.locator("section.present img").click(modifiers=["Alt", "Control"])
    page.wait_for_function("document.documentElement.classList.contains('zoomed')")


def test_the_chapters_and_the_course_plans_link_to_the_decks(page, site):
    page.goto(f"{site}/chapters/courses.html")
    links = page.locator("article a[href*='slides/']").evaluate_all(
        "links => links.map(link => link.href)"
    )
    assert set(links) == {f"{site}/slides/{x.slug}.html" for x in lessons()}
    page.goto(f"{site}/chapters/long-memory.html")
    page.get_by_role("link", name="Slides", exact=True).click()
    assert page.url.startswith(f"{site}/slides/long-memory.html")
