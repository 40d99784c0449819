from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from ryzyko import InputError, paper
from ryzyko.cli import main
from ryzyko.stats import cvar, value_at_risk

method = paper("distortion-risk-measures")

LOSSES = np.array([3.0, -2.0, 7.0, 3.0, 0.5])
CHANCES = np.array([0.2, 0.3, 0.05, 0.15, 0.3])
CONCAVE = {
    "ramp": method.ramp(0.3),
    "g3": method.piecewise((0.5, 0.75)),
    "dual": method.dual_power(2.5),
    "hazard": method.proportional_hazard(2),
    "wang": method.wang(0.5),
}


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2, 0.4, 0.7, 0.9])
def test_step_and_ramp_give_var_and_cvar(alpha):
    for d, measure in [(method.step, value_at_risk), (method.ramp, cvar)]:
        ours = method.choquet(LOSSES, d(alpha).g, CHANCES)
        assert ours == pytest.approx(measure(LOSSES, 1 - alpha, CHANCES))


def test_dual_power_is_the_expected_worst_of_three_draws():
    triples = np.array(list(product(range(5), repeat=3)))
    worst = LOSSES[triples].max(axis=1) @ CHANCES[triples].prod(axis=1)
    ours = method.choquet(LOSSES, method.dual_power(3).g, CHANCES)
    assert ours == pytest.approx(worst)


def test_closed_forms():
    # The grid's step of 0.02 in the log-odds leaves an error of order 1e-5.
    lognormal = method.true_risk(stats.lognorm(0.5), method.wang(0.7).g)
    assert lognormal == pytest.approx(np.exp(0.7 * 0.5 + 0.5**2 / 2), rel=1e-4)
    pareto = method.true_risk(stats.pareto(5), method.proportional_hazard(2).g)
    assert pareto == pytest.approx(2.5 / 1.5, rel=1e-4)


@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.5])
def test_matched_measures_agree_on_a_normal_loss(alpha):
    _, *coherent = method.matched(alpha).values()
    tail_mean = stats.norm.expect(lb=stats.norm.isf(alpha), conditional=True)
    for d in coherent:
        risk = method.true_risk(stats.norm(), d.g)
        assert risk == pytest.approx(tail_mean, rel=1e-3)


@pytest.mark.parametrize("d", CONCAVE.values(), ids=CONCAVE)
def test_concave_risk_is_the_worst_deal_of_the_weights(d):
    weights = np.diff(d.g(np.arange(6) / 5))
    worst = max(weights @ np.array(deal) for deal in permutations(LOSSES))
    assert method.choquet(LOSSES, d.g) == pytest.approx(worst)
    assert method.sample_risk(LOSSES, d.g) == pytest.approx(worst)


@pytest.mark.parametrize("d", CONCAVE.values(), ids=CONCAVE)
def test_slope_integrates_to_the_distortion(d):
    for u in (0.1, 0.45, 0.9):
        area = integrate.quad(d.slope, 0, u, limit=200)[0]
        assert area == pytest.approx(d.g(u), abs=1e-6)


@pytest.mark.parametrize("d", CONCAVE.values(), ids=CONCAVE)
def test_coherent_distortion_raises_even_a_likely_loss(d):
    assert method.choquet([0, 1], d.g, [0.1, 0.9]) > 0.9


def test_convex_distortion_punishes_a_perfect_hedge():
    g2 = method.piecewise((1 / 3, 1 / 9))
    # Each of two opposite bets scores 1/3, and together they surely lose 1.
    assert method.choquet([0, 1], g2.g) == pytest.approx(1 / 3)
    assert method.choquet([1, 1], g2.g) == 1
    assert not method.properties(g2)["Coherent"]
    assert method.properties(g2)["Complete"]


def test_condition_two_fails_by_chords_as_well_as_by_slopes():
    dual, hazard, h = method.dual_power(2), method.proportional_hazard(2), 1e-7
    assert dual.g(h) / h == pytest.approx(2, rel=1e-5)
    assert (1 - hazard.g(1 - h)) / h == pytest.approx(0.5, rel=1e-5)
    for d in (dual, hazard):
        assert method.properties(d)["Condition 1"]
        assert not method.properties(d)["Condition 2"]


def test_turning_point_of_wang():
    expected = stats.norm.cdf(-0.5)
    assert method.turning_point(method.wang(1)) == pytest.approx(expected, abs=5e-4)


def test_study_measures_simple_losses_at_any_scale():
    returns = np.random.default_rng(0).normal(0, 0.05, 200)
    prices = pd.DataFrame({"A": 1e-6 * np.r_[1, np.cumprod(1 + returns)]})
    risk = method.study(prices, alpha=0.1)["risk"].frame
    assert risk["CVaR"]["A"] == pytest.approx(cvar(-returns, 0.9))


@pytest.mark.parametrize(
    ("prices", "alpha", "cause"),
    [
        ([1.0, 2.0, 3.0], 0.05, "need 20"),
        ([1.0] * 30, 0.05, "same"),
        ([1.0, 0.0] * 20, 0.05, "positive"),
        ([1.0, 2.0] * 20, 0.95, "alpha"),
    ],
)
def test_unusable_input_is_refused(prices, alpha, cause):
    with pytest.raises(InputError, match=cause):
        method.study(pd.DataFrame({"A": prices}), alpha=alpha)


def test_bad_probabilities_and_corners_are_refused():
    with pytest.raises(InputError, match="sum to 1"):
        method.choquet([1, 2], np.sqrt, [0.5, 0.6])
    with pytest.raises(InputError, match="climb"):
        method.piecewise((0.2, 0.6), (0.5, 0.4))


@pytest.mark.parametrize("d", CONCAVE.values(), ids=CONCAVE)
def test_the_dual_distortion_measures_the_opposite_position(d):
    dual = method.choquet(LOSSES, lambda u: 1 - d.g(1 - u), CHANCES)
    assert method.choquet(-LOSSES, d.g, CHANCES) == pytest.approx(-dual)


@pytest.mark.parametrize("d", CONCAVE.values(), ids=CONCAVE)
def test_the_plain_loop_is_the_area_under_the_distorted_survival_function(d):
    levels = np.unique(LOSSES)
    survival = np.array([CHANCES[x < LOSSES].sum() for x in levels[:-1]])
    area = levels[0] + np.diff(levels) @ d.g(survival)
    assert method.distorted_mean(LOSSES, CHANCES, d.g) == pytest.approx(area)


def test_the_plain_loop_survives_probabilities_that_round_above_one():
    risk = method.distorted_mean(np.ones(9), np.full(9, 1 / 9), method.wang(1).g)
    assert risk == pytest.approx(1)


def test_g3_is_not_adapted_because_it_ignores_a_spread():
    g3, chances = CONCAVE["g3"].g, np.array([0.5, 0.25, 0.25])
    narrow = method.distorted_mean(np.array([0.0, 4, 4]), chances, g3)
    wide = method.distorted_mean(np.array([0.0, 1, 7]), chances, g3)
    assert narrow == pytest.approx(wide)


def test_the_proportional_hazard_has_no_finite_slope_at_zero():
    h = np.array([1e-4, 1e-8, 1e-12])
    assert CONCAVE["hazard"].g(h) / h == pytest.approx([1e2, 1e4, 1e6])


@pytest.mark.parametrize("d", CONCAVE.values(), ids=CONCAVE)
def test_coherent_distortion_makes_a_rare_loss_more_likely(d):
    assert method.distort([0, 1], d.g, [0.99, 0.01])[1.0] > 0.01


def priced(losses, step="B"):
    """Invented prices with the given losses, a column for each instrument."""
    prices = pd.DataFrame({k: np.cumprod(np.r_[50, 1 - x]) for k, x in losses.items()})
    return prices.set_axis(pd.date_range("2001-01-01", periods=len(prices), freq=step))


EVEN = np.random.default_rng(1).permutation(np.linspace(-0.049, 0.05, 100))


def test_the_answer_gives_the_measures_and_their_period():
    report = method.study(priced({"A": EVEN}, "ME"))
    smooth = report["risk"].frame.loc["A"].iloc[2:]
    assert report.answer.startswith("Over one month, A has a 5% VaR of 4.50% of its")
    assert "of 100 months (CVaR) is 4.80%." in report.answer
    assert report.answer.endswith(f"give {smooth.min():.2%} to {smooth.max():.2%}.")


def test_the_answer_says_whether_the_measures_agree_on_the_riskiest():
    agreed = method.study(priced({"A": EVEN, "B": 2 * EVEN})).answer
    assert "B has a 5% VaR of 9.00%" in agreed and "By all five" in agreed
    crash = np.where(EVEN > 0.0495, 0.4, EVEN / 10)
    split = method.study(priced({"A": EVEN, "B": crash})).answer
    assert "B has a 5% VaR of 0.45%" in split and split.endswith("“VaR” A is.")


@pytest.fixture
def applied(tmp_path):
    """Run the command on a frame; return the table of risks and the page."""

    def run(frame, *options, **writing):
        frame.rename_axis("Date").to_csv(tmp_path / "mine.csv", **writing)
        files = [str(tmp_path / "mine.csv"), "--out", str(tmp_path / "out")]
        assert main(["apply", "distortion-risk-measures", *files, *options]) == 0
        risk = pd.read_csv(tmp_path / "out/risk.csv", index_col=0)
        return risk, (tmp_path / "out/report.html").read_text(encoding="utf-8")

    return run


def test_returns_in_percent_are_not_taken_for_fractions(applied):
    percent = pd.DataFrame({"Return (%)": -4 * EVEN}, priced({"A": EVEN}).index[1:])
    risk, _ = applied(percent, "--returns")
    assert risk["VaR"].tolist() == pytest.approx([0.0018])


@pytest.mark.parametrize("bars", [False, True])
def test_a_volume_is_no_instrument(applied, bars):
    frame = priced({"price": EVEN})
    price, writing = frame["price"], {}
    if bars:  # as MetaTrader writes them
        fields = {"o": 0.999 * price, "h": 1.01 * price, "l": 0.99 * price, "c": price}
        frame = pd.DataFrame({"time": "00:00", **fields})
        writing = {"header": False, "date_format": "%Y.%m.%d"}
    frame["volume"] = np.random.default_rng(2).integers(10_000, 50_000, len(frame))
    risk, _ = applied(frame, **writing)
    assert risk["VaR"].tolist() == pytest.approx([0.045])


def test_a_gap_and_filled_weekends_are_warned_of(applied):
    prices = priced({"Close": EVEN})
    later = prices.iloc[50:].shift(1092, freq="D")
    _, page = applied(pd.concat([prices.iloc[:50], later]))
    assert "gap of 1,095 days, from 2001-03-09" in page
    _, page = applied(prices.asfreq("D").ffill())
    assert "unchanged on 29% of its 140 days" in page
