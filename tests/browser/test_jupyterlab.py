import json
import os
import shutil
import subprocess
import time

import nbformat
import pytest

from ryzyko.book.notebooks import editions, lab
from ryzyko.paths import ROOT

pytestmark = pytest.mark.browser

NAME = "var-confidence-interval.ipynb"


@pytest.fixture
def server(tmp_path):
    """JupyterLab on a downloaded notebook, far from the checkout, with σ changed."""
    folder, state = tmp_path / "course", tmp_path / "state"
    folder.mkdir()
    shutil.copy(ROOT / "_build" / "html" / "downloads" / NAME, folder)
    text = (folder / NAME).read_text(encoding="utf-8")
    (folder / NAME).write_text(
        text.replace("= 0.161, 0.259", "= 0.161, 0.3"), encoding="utf-8"
    )
    # Draw every cell, and not only those on the screen.
    settings = state / "lab" / "user-settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    homes = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    process = subprocess.Popen(
        [*lab.command(folder), *options],
        env=os.environ | dict.fromkeys(homes, str(state)),
    )
    try:
        for _ in range(600):
            if any(state.glob("jpserver-*-open.html")) or process.poll() is not None:
                break
            time.sleep(0.2)
        yield json.loads(next(state.glob("jpserver-*.json")).read_text())
    finally:
        process.terminate()
        process.wait(60)


def test_a_student_runs_a_chapter_and_moves_its_slider(page, server):
    page.goto(f"{server['url']}lab/tree/{NAME}?token={server['token']}")
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-itemLabel").get_by_text("Run All Cells", exact=True).click()
    page.locator(".jp-OutputArea").get_by_text("Put your answer").nth(1).wait_for()
    page.locator(".jp-OutputArea").get_by_text("Warsaw shares, 2011–2026").wait_for()
    assert (
        page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    )
    assert page.locator(".ryzyko-moved").count() >= 1
    assert page.locator(".jp-MarkdownCell mjx-container").count() > 20
    assert page.locator("mjx-merror").count() == 0

    before = page.locator(".widget-html img[alt$='sample: 100.']").screenshot()
    page.locator(".noUi-handle").press("ArrowRight")
    assert page.locator(".widget-html img[alt$='sample: 150.']").screenshot() != before
    assert page.outside == []


def test_a_link_to_a_notebook_that_is_not_written_yet_says_so(page, server, tmp_path):
    link = nbformat.v4.new_markdown_cell("[A later chapter](long-memory.ipynb)")
    (tmp_path / "course" / "links.ipynb").write_text(editions.assemble([link]))
    page.goto(f"{server['url']}lab/tree/links.ipynb?token={server['token']}")
    page.get_by_role("link", name="A later chapter").click()
    page.get_by_role("dialog").get_by_text("This notebook is not ready yet").wait_for()
    page.get_by_role("dialog").get_by_role("button", name="Close").click()
    page.get_by_role("dialog").get_by_role("button", name="Discard").click()
    page.get_by_role("tab", name="long-memory").wait_for(state="detached")

    later = tmp_path / "course" / "long-memory.ipynb"
    assert not later.exists()
    later.write_text(editions.assemble([nbformat.v4.new_markdown_cell("# Arrived")]))
    page.get_by_role("link", name="A later chapter").click()
    page.get_by_role("heading", name="Arrived").wait_for()
