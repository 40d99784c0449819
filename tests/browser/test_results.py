"""The published lists, and the pages and the README that count them."""

import json
import re
from collections import Counter

import pytest

from ryzyko import claims
from ryzyko.data import original
from ryzyko.paths import ROOT
from ryzyko.source.chapters import chapters, lessons

pytestmark = pytest.mark.browser

SLUGS = [chapter.slug for chapter in chapters()]


def published(name):
    return json.loads((ROOT / "_build/html" / f"{name}.json").read_text("utf-8"))


def counted(name, key):
    return Counter(entry[key] for entry in published(name))


def test_the_lists_have_their_keys():
    keys = {
        "claims": "where what printed computed tolerance basis verdict note "
        "consequence",
        "conclusions": "conclusion standing why",
        "retests": "finding what true cases outcome note",
    }
    for name, wanted in keys.items():
        assert {" ".join(entry) for entry in published(name)} == {f"chapter {wanted}"}
    assert [entry["chapter"] for entry in published("conclusions")] == SLUGS
    for claim in published("claims"):
        assert (claim["consequence"] is not None) == (claim["verdict"] == "differs")


def test_every_recorded_finding_is_published_with_its_counts():
    recorded = {}
    for path in original.RECORDED.glob("*.later.json"):
        cases = original.recorded(path.stem)["cases"].query("period == 'since'")
        for finding, true in cases.groupby("finding")["true"]:
            counts = true.sum(), len(true)
            slug = path.name.split(".")[0]
            recorded[slug, finding] = (*counts, claims.outcome(*counts))
    assert recorded == {
        (e["chapter"], e["finding"]): (e["true"], e["cases"], e["outcome"])
        for e in published("retests")
    }


def test_the_readmes_counts_are_true():
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    verdicts, kinds = counted("claims", "verdict"), counted("claims", "consequence")
    outcomes = counted("retests", "outcome")
    for phrase in (
        f"examines {verdicts.total()} printed results",
        f"{verdicts['reproduced']} are reproduced, {verdicts['differs']} differ and "
        f"{verdicts['unchecked']} cannot be checked",
        f"{kinds['negligible']} are negligible, {kinds['numbers']} change only figures "
        f"and {kinds['conclusion']} change a conclusion",
        f"{outcomes.total()} findings of {len(counted('retests', 'chapter'))} articles",
        f"{outcomes['persists']} persist, {outcomes['mixed']} are mixed and "
        f"{outcomes['fades']} fade",
    ):
        assert phrase in readme


def test_the_front_page_leads_with_the_standings_and_shows_a_gallery(page, site):
    page.goto(f"{site}/chapters/index.html")
    for standing, count in counted("conclusions", "standing").items():
        tile = page.locator(f".ryzyko-totals .ryzyko-{standing}")
        assert tile.locator("b").inner_text() == str(count)
        assert tile.locator("a").count() == count
    cards = page.locator(".ryzyko-gallery a").all()
    for card, lesson in zip(cards, lessons(), strict=True):
        assert lesson.question in card.inner_text()
        assert card.locator("img").evaluate("image => image.naturalWidth") > 300


def test_the_scoreboard_has_a_row_an_article_and_every_claim(page, site):
    page.goto(f"{site}/chapters/scoreboard.html")
    rows = page.locator(".ryzyko-standings tbody tr").all_inner_texts()
    for row, entry in zip(rows, published("conclusions"), strict=True):
        assert entry["conclusion"] in row
        assert entry["standing"].capitalize() in row
    outcomes = page.locator(".ryzyko-standings td:last-child a").all_inner_texts()
    assert [re.sub(r"\(.\) ", "", text) for text in outcomes] == [
        entry["outcome"] for entry in published("retests")
    ]
    assert page.locator(".ryzyko-ledger a").count() == len(published("claims"))
    assert page.locator(".ryzyko-ledger a:visible").count() == 0
    page.locator(".ryzyko-unfold summary").first.click()
    assert page.locator(".ryzyko-ledger a:visible").count() > 0
