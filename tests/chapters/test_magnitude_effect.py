from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import InputError, paper
from ryzyko.data import printed
from ryzyko.errors import DataWarning

method = paper("magnitude-effect")
SMALL, LARGE = "Gift: 100 in 6 months", "Gift: 7000 in 6 months"


@pytest.fixture
def answers():
    # For, against, tied, a negative rate, an outlier, a blank, a zero, no discount.
    return pd.DataFrame(
        {
            "Name": list("ABCDEFGH"),
            LARGE: [6900, 3500, 4900, 6300, 6300, 6300, 6300, 7000],
            SMALL: [80, 90, 70, 120, 1, None, 0, 100],
        }
    )


def test_round_answers_give_the_printed_medians():
    rates = method.implied_rate(np.array([1000, 1000, 100]), np.array([950, 900, 80]))
    assert rates == pytest.approx([0.0526, 0.1111, 0.25], abs=5e-5)
    assert method.implied_rate(121, 100, periods=2) == pytest.approx(0.1)


def test_a_small_class_counted_one_by_one(answers):
    table = method.study(answers)["comparison"].frame.droplevel("Story")
    assert table[method.SIDES].to_numpy().tolist() == [[2, 2, 2], [1, 2, 2], [1, 1, 2]]


def test_yearly_rates_compound_and_leave_the_counts_alone(answers):
    plain, yearly = method.study(answers), method.study(answers, yearly=True)
    median = yearly["rates"].frame["Median"]["Gift, 6 mo.", "All", 7000]
    assert median == pytest.approx((10 / 9) ** 2 - 1)
    assert yearly["comparison"].frame.equals(plain["comparison"].frame)


def test_a_long_delay_is_judged_by_its_yearly_rate():
    rates = pd.DataFrame({100: [1.12**20 - 1]})
    assert method.filtered(rates, 240)["No outliers"].notna().all(axis=None)
    assert method.filtered(rates, 12)["No outliers"].isna().all(axis=None)


@pytest.mark.parametrize(("a", "b"), [(67, 23), (41, 70), (39, 21), (5, 5), (0, 7)])
def test_the_sign_test_is_that_of_scipy(a, b):
    assert method.sign_test(a, b) == pytest.approx(stats.binomtest(a, a + b).pvalue)


def test_a_class_of_ties_is_no_evidence():
    tied = pd.DataFrame({SMALL: [90] * 3, LARGE: [6300] * 3})
    assert (method.study(tied)["comparison"].frame["p"] == 1).all()


def test_patterns_look_at_every_step():
    rows = [[3, 2, 1], [4, 2, 0], [1, 2, 3], [2, 2, 2], [3, 3, 1], [3, np.nan, 1]]
    assert list(method.patterns(pd.DataFrame(rows) / 10).values()) == [2, 1, 1, 1]


def test_the_bias_of_deletion_has_its_closed_form():
    rates = method.simulate((0, 0), (0.3, 0.1), (200_000,), np.random.default_rng(0))
    a, b, _ = method.signs(*method.without_negatives(rates))
    # Two half-normal variables; three standard errors of 50,000 pairs are 0.0054.
    assert a / (a + b) == pytest.approx(2 / np.pi * np.arctan(3), abs=0.0054)


def test_no_count_of_63_rounds_to_the_printed_share():
    share = printed.load("magnitude-effect", "table-2")["Large higher"]["No negatives"]
    possible = {float(round(Fraction(100 * k, 63), 2)) for k in range(64)}
    assert share not in possible
    assert 14.29 in possible


def test_no_overlap_of_respondents_gives_the_pairs_of_table_4():
    n = printed.load("magnitude-effect", "table-3", index_col=[0, 1])["n"]
    pairs = printed.load("magnitude-effect", "table-4")["n"]
    assert n["All", "Small"] == n["No outliers", "Small"]
    outliers = n["All", "Large"] - n["No outliers", "Large"]
    left = {pairs["All"] - sum(paired) for paired in product([0, 1], repeat=outliers)}
    assert min(left) == 106 > pairs["No outliers"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: d[["Name"]], "no column"),
        (lambda d: d[[SMALL]], "two amounts"),
        (lambda d: d.iloc[:1], "need 2 pairs"),
        (lambda d: d.assign(**{SMALL: "about 80"}), "not numbers"),
        (lambda d: d.rename(columns={SMALL: "Gift 100 in 6 weeks"}), "name the column"),
        (lambda d: d.rename(columns={SMALL: "Gift: 100 in 0 months"}), "positive"),
    ],
)
def test_unusable_questionnaires_are_refused(answers, change, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(answers))


def test_the_comparison_takes_the_two_extreme_amounts():
    rates = pd.DataFrame([[0.2, 0.3, 0.1]] * 3, columns=[100, 1000, 90_000])
    assert method.compare({"All": rates}).loc["All", method.SIDES].tolist() == [3, 0, 0]


def test_the_sign_test_counts_the_outcomes_of_seven_tosses():
    uneven = [abs(2 * sum(tosses) - 7) >= 3 for tosses in product([0, 1], repeat=7)]
    assert method.sign_test(5, 2) == pytest.approx(np.mean(uneven))


def test_simulated_rates_have_the_lognormal_mean():
    rates = method.simulate(
        (0.03, 0.07), (0.2, 0.05), (90_000,), np.random.default_rng(1)
    )
    expected = np.expm1([0.03 + 0.2**2 / 2, 0.07 + 0.05**2 / 2])
    assert rates.mean(axis=1) == pytest.approx(expected, abs=0.0022)  # three errors


def story(name, ahead, behind):
    """Invented answers: so many for the effect, and so many against it."""
    small = [80] * ahead + [95] * behind
    columns = {f"{name}: 100 in 6 months": small, f"{name}: 1000 in 6 months": 900}
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    ("a", "b", "verdict", "p"),
    [
        (9, 1, "finds more patience", "p = 0.0215"),
        (0, 20, "finds less patience", "p < 0.0001"),
        (5, 2, "finds no clear difference", "p = 0.4531"),
    ],
)
def test_the_answer_gives_each_verdict_with_its_counts(a, b, verdict, p):
    answer = method.study(story("Gift", a, b)).answer
    assert verdict in answer and answer.endswith("changes no verdict.")
    assert f"from {a} of the respondents, and a lower one from {b} ({p})" in answer


def test_the_answer_counts_stories_and_names_the_clearest():
    three = [story("A", 10, 2), story("B", 0, 12), story("C", 6, 6)]
    answer = method.study(pd.concat(three, axis=1)).answer
    assert "in 1 of 3 stories, and less patience in 1. In “B, 6 mo.”" in answer


def test_an_effect_that_the_filter_makes_is_not_the_answer():
    answer = method.study(story("Gift", 8, 8).replace(95, 110)).answer
    assert "no clear difference" in answer
    assert answer.endswith("changes the verdict for “Gift, 6 mo.”.")


@pytest.mark.parametrize(
    ("name", "value", "doubt"),
    [
        ("Gift: 5000 in 6 months", 90, "median answer is 90, for a delayed sum of 5,0"),
        ("Gift: 5.000 in 6 months", 4500, "for a delayed sum of 5\\."),
        ("Gift: 5000 in 6 months", 5600, "most answers are above"),
        ("Gift: 5000 za 6 miesięcy", 4500, "was left out"),
        ("Gift 5000 (6 months)", 4500, "was left out"),
    ],
)
def test_a_doubtful_column_is_named(name, value, doubt):
    with pytest.warns(DataWarning, match=doubt):
        method.study(story("Gift", 5, 2).assign(**{name: value}))


def test_the_picture_says_when_it_leaves_stories_out():
    nine = pd.concat([story(name, 2, 1) for name in "ABCDEFGHI"], axis=1)
    assert "first 8 of 9" in method.study(nine)["respondents"].caption
