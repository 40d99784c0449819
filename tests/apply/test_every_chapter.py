"""Each chapter that takes data, on its own example and on unusable data."""

import html
import re

import pandas as pd
import pytest

import ryzyko
from ryzyko.apply import settings, signature
from ryzyko.data import samples
from ryzyko.paths import CHAPTERS
from ryzyko.source.chapters import Chapter

TAKERS = [c for c in map(Chapter, sorted(CHAPTERS.glob("*.md"))) if "reads" in c.about]


def those_reading(*forms):
    chosen = [c for c in TAKERS if not forms or c.about["reads"] in forms]
    return pytest.mark.parametrize("taker", chosen, ids=lambda chapter: chapter.slug)


def example_frame(taker):
    """The example's data as a user would have them, with any dates in a column."""
    if template := signature.template(taker):
        return ryzyko.read_table(template)
    frame = samples.load(taker.about["example"]["sample"])
    if "local_time" in frame:
        frame = frame.set_index("local_time").rename_axis("date")
    if taker.about["reads"] != "table" and frame.index.name != "date":
        frame.index = pd.bdate_range("1991-07-01", periods=len(frame), name="date")
    return frame.reset_index(drop=frame.index.name is None)


def arguments(taker, *, period=True):
    example = taker.about["example"]
    found = [
        f"--set={k}={signature.spelled(v)}" for k, v in example.get("set", {}).items()
    ]
    found += ["--returns"] * bool(example.get("returns"))
    found += [f"--columns={name}" for name in example.get("columns", [])]
    if period:
        found += [
            f"--{key}={example[key]}" for key in ("start", "end") if key in example
        ]
    return found


@pytest.fixture
def apply_to(apply, tmp_path):
    def run(taker, frame, options):
        frame.to_csv(tmp_path / "mine.csv", index=False)
        return apply(tmp_path / "mine.csv", *options, slug=taker.slug)

    return run


def with_numbers(frame, change):
    numbers = frame.select_dtypes("number").astype(float)
    return frame.assign(**change(numbers))


@those_reading()
def test_the_example_gives_a_report(taker, apply, apply_to):
    if template := signature.template(taker):
        run = apply(template, *arguments(taker), slug=taker.slug)
    else:
        run = apply_to(taker, example_frame(taker), arguments(taker))
    assert not run.error
    assert "<img" in run.page and list(run.out.glob("*.csv"))
    text = re.sub(r"<[^>]*>", " ", run.page)
    assert not re.findall(r"A library warned.*|\bnan\b", text)
    answer = html.unescape(re.search(r'"answer">.*?<p>(.*?)</p>', run.page, re.S)[1])
    assert answer in run.printed
    assert 2 <= len(re.findall(r"\.(?: [^a-z]|$)", answer)) <= 3, answer
    assert len(answer.split()) <= 90 and re.search(r"\d", answer), answer
    headings = re.findall(r"<h2>(.*?)</h2>", run.page)
    assert headings[0] == "The answer" and "Terms" in headings
    assert not [heading for heading in headings if re.fullmatch(r"\w+ \d", heading)]


@those_reading()
def test_every_setting_is_explained(taker):
    names = [option.name for option in signature.settings(taker)]
    assert list(taker.about.get("settings", {})) == names
    texts = {**taker.about.get("settings", {}), **taker.about.get("terms", {})}
    assert all(text.endswith(".") for text in texts.values())


@those_reading("prices", "series", "bars")
@pytest.mark.parametrize(("step", "word"), [("W-FRI", "week"), ("ME", "month")])
def test_slower_data_are_called_by_their_period_or_refused(taker, apply_to, step, word):
    """The example's last values, dated as if each were a week's or a month's."""
    frame, study = example_frame(taker), ryzyko.paper(taker.slug).study
    dates = frame["date"].drop_duplicates().sort_values().tail(700)
    slower = pd.date_range(end="2020-12-31", periods=len(dates), freq=step)
    frame["date"] = frame["date"].map(dict(zip(dates, slower, strict=True)))
    frame = frame.dropna(subset="date").drop_duplicates("date")
    run = apply_to(taker, frame, arguments(taker, period=False))
    if study.needs.periods and f"{word}ly" not in study.needs.periods:
        assert f"{word}ly" in run.error
        with pytest.raises(ryzyko.InputError, match=f"{word}ly"):
            study(frame.set_index("date").select_dtypes("number").iloc[:, :2])
    elif run.error:
        assert word in run.error
    else:
        results = run.page.partition('id="_terms"')[0].partition("</header>")[2]
        results = re.sub(
            r'<section class="cautions">.*?</section>', "", results, flags=re.S
        )
        text = re.sub(r'<[^>]*?(?:alt="([^"]*)"[^>]*)?>', r" \1 ", results)
        assert word in text
        assert not re.findall(r"(?i).{0,40}\b(?:days?|daily|tomorrow)\b.{0,20}", text)


@those_reading()
def test_list_gives_defaults_that_set_takes_back(taker):
    study = ryzyko.paper(taker.slug).study
    listed = [f"{option.name}={option.default}" for option in signature.settings(taker)]
    assert settings.parse(study, listed) == settings.defaults(study)


@those_reading("prices", "series", "bars", "table")
def test_too_few_rows_are_refused(taker, apply_to):
    frame, options = example_frame(taker), arguments(taker, period=False)
    if taker.about["reads"] == "table":
        frame = frame.head(1)
    else:
        frame = frame[frame["date"].isin(frame["date"].unique()[-4:])]
    if taker.about["reads"] == "series":  # a method may read across the columns
        frame = frame.iloc[:, :2]
        options = [option for option in options if not option.startswith("--columns")]
    error = apply_to(taker, frame, options).error
    assert error and "the method failed" not in error


@those_reading("prices", "series", "bars", "table")
def test_constant_values_are_refused(taker, apply_to):
    level = 0.0 if taker.about["example"].get("returns") else 7.0
    frame = with_numbers(example_frame(taker), lambda x: dict.fromkeys(x, level))
    error = apply_to(taker, frame, arguments(taker)).error
    assert error and "the method failed" not in error


@those_reading("prices", "bars")
def test_a_negative_price_is_refused(taker, apply_to):
    def spoil(numbers):
        numbers.iloc[-8:] = -1.0
        return numbers

    frame = with_numbers(example_frame(taker), spoil)
    error = apply_to(taker, frame, arguments(taker, period=False)).error
    assert "must be positive" in error or "--returns takes fractions" in error


@those_reading("parameters")
def test_parameters_of_something_else_are_refused(taker, apply, tmp_path):
    (tmp_path / "other.toml").write_text("colour = 'red'\n")
    error = apply(tmp_path / "other.toml", slug=taker.slug).error
    assert error and "the method failed" not in error
