import io
import re
import shutil
import subprocess
import sys
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from PIL import Image

from ryzyko.paths import ROOT
from ryzyko.source.chapters import lessons, numbers, parts

pytestmark = pytest.mark.browser

HTML = ROOT / "_build" / "html"
SLUGS = [lesson.slug for lesson in lessons()]
PAGES = ["index", *(slug for slugs in parts().values() for slug in slugs)]

PROSE = """() => {
  const copy = document.querySelector('article').cloneNode(true);
  const code = copy.querySelectorAll('pre, code, mjx-container, script, dl.py');
  code.forEach(e => e.remove());
  return copy.textContent;
}"""

# Formulas with a scrollbar, or wider than the text around them.
SCROLLING = """() => [...document.querySelectorAll('article .math')].filter(e => {
  const boxes = [e, ...e.querySelectorAll('mjx-container')].filter(
    b => /auto|scroll/.test(getComputedStyle(b).overflow));
  const bar = boxes.some(
    b => b.offsetHeight > b.clientHeight + 1 || b.offsetWidth > b.clientWidth + 1);
  const width = e.querySelector('mjx-math').getBoundingClientRect().width;
  return bar || width > e.closest('div, p, li').getBoundingClientRect().width + 1;
}).map(e => MathJax.startup.document.getMathItemsWithin(e)[0].math)"""

UNFOLD = """() => document.querySelectorAll('.toggle-hidden').forEach(
  e => e.classList.remove('toggle-hidden'))"""


def wait_for_mathematics(page):
    if page.locator(".math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise")


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]+)"', path.read_text(encoding="utf-8")))


def broken_links(page, site):
    for address in set(page.eval_on_selector_all("a[href]", "a => a.map(x => x.href)")):
        if address.startswith(site):
            url = urlsplit(address)
            path = HTML / unquote(url.path).lstrip("/")
            if not path.is_file() or (
                url.fragment and url.fragment not in anchors(path)
            ):
                yield address


def check_slider(page):
    figure = page.locator(".ryzyko-slider").first
    control, frame = figure.locator("input"), figure.locator("img:visible")
    before = frame.get_attribute("src")
    control.press("End" if control.input_value() == "0" else "Home")
    assert frame.get_attribute("src") != before
    assert figure.locator("output").inner_text() == frame.get_attribute("data-value")


def check_solution(page):
    solution = page.locator("div.solution").first
    assert solution.bounding_box()["height"] < 80
    solution.locator(".admonition-title").click()
    page.wait_for_function("e => e.offsetHeight > 100", arg=solution.element_handle())


def check_downloads(page, slug):
    """The student's notebook comes first, and numbers its exercises like the page."""
    student, solved = page.locator(".ryzyko-downloads a[href$='.ipynb']").all()[:2]
    assert student.inner_text() == "Student notebook"
    assert student.get_attribute("href").endswith(f"/{slug}.ipynb")
    assert solved.inner_text() == "Notebook with solutions"
    notebook = (HTML / "downloads" / f"{slug}.ipynb").read_text(encoding="utf-8")
    titles = page.locator("div.exercise > .admonition-title").all_inner_texts()
    shown = re.findall(r"Exercise (\w+\.\d+)", " ".join(titles))
    assert shown == re.findall(r"### Exercise (\w+\.\d+)", notebook)
    assert shown[0] == f"{numbers()[slug]}.1"


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    page.goto(f"{site}/chapters/{name}.html")
    wait_for_mathematics(page)
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-mtext[style*=red]").count() == 0
    assert not re.findall(
        r".{0,20}(?:\$|\\[a-z]{2}|`|\*\*\w).{0,20}", page.evaluate(PROSE)
    )
    alts = page.eval_on_selector_all("img", "images => images.map(i => i.alt)")
    assert all(" " in alt for alt in alts)
    assert not list(broken_links(page, site))
    if name in SLUGS:
        assert len(alts) >= 4
        check_downloads(page, name)
        assert page.locator("h2 .section-number").first.inner_text().strip() == (
            f"{numbers()[name]}.1."
        )
        assert page.locator("h3 .section-number").count() == 0
        check_slider(page)
        check_solution(page)
    page.evaluate(UNFOLD)
    assert page.evaluate(SCROLLING) == []
    # A phone of 375 pixels, and the 15 that this browser's own scrollbar takes.
    page.set_viewport_size({"width": 390, "height": 700})
    page.wait_for_function(
        "document.documentElement.scrollWidth <= 375", timeout=15_000
    )
    assert page.evaluate(SCROLLING) == []
    assert page.outside == []
    assert page.problems == []


def test_search_finds_kupiec(page, site):
    page.goto(f"{site}/search.html?q=Kupiec")
    page.wait_for_selector("ul.search a[href*='var-confidence-interval']")
    assert page.outside == []


def test_figures_keep_their_white_ground_in_dark_mode(page, site):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site}/chapters/var-confidence-interval.html")
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    for image in page.locator("article img:visible").all():
        greys = Image.open(io.BytesIO(image.screenshot())).convert("L").histogram()
        assert sum(greys[240:]) > sum(greys) / 5
        assert sum(greys[:80]) > 0


def test_an_inline_scrollbar_would_be_seen(page, site):
    page.goto(f"{site}/chapters/present-value.html")
    wait_for_mathematics(page)
    rule = "display: inline-block !important; overflow: scroll !important"
    page.add_style_tag(content=f"span.math {{ {rule} }}")
    assert page.evaluate(SCROLLING)


def test_a_second_build_keeps_the_pages_and_their_numbers(tmp_path):
    for name in ("html", "executed", ".doctrees-html"):
        shutil.copytree(ROOT / "_build" / name, tmp_path / name)
    command = [sys.executable, "-m", "ryzyko", "build", "--out", tmp_path]
    subprocess.run(command, check=True)
    for slug in ("primer-garch", "long-memory"):
        text = (tmp_path / "html" / "chapters" / f"{slug}.html").read_text("utf-8")
        assert f'"section-number">{numbers()[slug]}.1. <' in text
        assert f"Exercise {numbers()[slug]}.1" in text
