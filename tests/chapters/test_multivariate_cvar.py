from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from ryzyko import InputError, paper, progress
from ryzyko.cli import main
from ryzyko.stats.copulas import clayton_cdf, clayton_sample

method = paper("multivariate-cvar")

CHANCES = [0.1, 0.1, 0.8]


def brute_force(r, p, beta):
    """Try every corner and a grid of splits, assuming nothing about the optimum."""
    w1, least = np.linspace(0, 1, 2001)[:, None], np.inf
    for q1 in np.unique(r[:, 0]):
        left = p * ((r[:, 0] < q1) + w1 * (r[:, 0] == q1))
        for q2 in np.unique(r[:, 1]):
            under, edge = left * (r[:, 1] < q2), left * (r[:, 1] == q2)
            w2 = (beta - under.sum(1)) / np.maximum(edge.sum(1), 1e-300)
            fits = (w2 >= 0) & (w2 <= 1)
            totals = (under[fits] + w2[fits, None] * edge[fits]) @ r.sum(1) / beta
            least = totals.min(initial=least)
    return least


def test_the_counter_example():
    assert method.mcvar([[1, 0], [0, 1], [2, 2]], CHANCES, 0.2) == pytest.approx(1)
    assert method.mcvar([[1, 0], [0, 1], [1, 1]], CHANCES, 0.2) == pytest.approx(13 / 9)
    assert method.mcvar([[0, 0], [0, 0], [1, 1]], CHANCES, 0.2) == pytest.approx(0)


@pytest.mark.parametrize("seed", range(12))
def test_the_sweep_finds_the_minimum_over_all_splits(seed):
    rng = np.random.default_rng(seed)
    r, p = rng.integers(0, 4, (9, 2)) * [1.0, 1.7], rng.dirichlet(np.ones(9))
    beta = rng.uniform(0.1, 0.9)
    ours, grid = method.mcvar(r, p, beta), brute_force(r, p, beta)
    # The grid can only overshoot, by its step times the range of totals over beta.
    assert -1e-9 <= grid - ours <= 8.1 / 2000 / beta
    assert method.mcvar(r[:, ::-1], p, beta) == pytest.approx(ours)


def test_sure_and_impossible_outcomes():
    assert method.mcvar([[1, 2]], [1], 0.3) == pytest.approx(3)
    assert method.mcvar([[-99, -99], [1, 2]], [0, 1], 0.3) == pytest.approx(3)


def test_copula_closed_forms():
    normal = stats.norm()
    # The slices are of second order, and leave an error of about 1e-5.
    independent = method.copula_mcvar(np.multiply, [normal, normal], 0.05)
    assert independent == pytest.approx(-2.6731, abs=2e-4)
    together = method.copula_mcvar(np.minimum, [normal, stats.norm(1, 2)], 0.05)
    assert together == pytest.approx(1 - 3 * 2.06271, abs=2e-3)


def test_a_large_sample_agrees_with_its_copula():
    margins = stats.uniform(), stats.norm(0, 0.5)
    u = clayton_sample(20_000, 1.0, np.random.default_rng(0))
    r = np.column_stack([law.ppf(x) for law, x in zip(margins, u.T, strict=True)])
    exact = method.copula_mcvar(partial(clayton_cdf, theta=1.0), margins, 0.1)
    # Three standard errors of a tail mean of 2,000 draws.
    assert method.mcvar(r, None, 0.1) == pytest.approx(exact, abs=0.025)


@pytest.fixture
def returns():
    return np.random.default_rng(1).standard_t(5, (80, 2)) * [0.01, 0.015]


def test_no_share_beats_the_linear_programme(returns):
    best = method.best_mcvar_share(method.orthants(returns, None, 0.1)[1])
    top, *others = (
        method.mcvar(returns * [x, 1 - x], None, 0.1)
        for x in [best, *np.linspace(0, 1, 41)]
    )
    assert top >= max(others) - 1e-12


def test_cvar_share_is_that_of_rockafellar_and_uryasev(returns):
    n = len(returns)
    cost = np.r_[0, 0, 1, np.full(n, 1 / (0.1 * n))]
    rows = np.hstack([-returns, -np.ones((n, 1)), -np.eye(n)])
    budget = [np.r_[1, 1, np.zeros(n + 1)]]
    bounds = [(0, 1), (0, 1), (None, None)] + [(0, None)] * n
    peer = optimize.linprog(cost, rows, np.zeros(n), budget, [1], bounds)
    assert method.best_cvar_share(returns, 0.1) == pytest.approx(peer.x[0], abs=1e-4)


@pytest.mark.parametrize(
    ("outcomes", "p", "beta", "cause"),
    [
        ([1, 2], [0.5, 0.5], 0.1, "shape"),
        ([[1, 2, 3]], [1], 0.1, "shape"),
        ([[1, np.nan]], [1], 0.1, "missing"),
        ([[1, 2]], [0.9], 0.1, "sum to 1"),
        ([[1, 2], [2, 1]], [1.5, -0.5], 0.1, "negative"),
        ([[1, 2]], [1], 0, "beta"),
    ],
)
def test_unusable_outcomes_are_refused(outcomes, p, beta, cause):
    with pytest.raises(InputError, match=cause):
        method.mcvar(outcomes, p, beta)


def test_unusable_prices_are_refused(returns):
    prices = pd.DataFrame(np.cumprod(1 + returns, axis=0), columns=["A", "B"])
    for data, cause in [
        (prices[["A"]], "two instruments"),
        (prices.head(10), "need 21"),
        (prices.assign(B=1.0), "same"),
        (prices - 1, "positive"),
    ]:
        with pytest.raises(InputError, match=cause):
            method.study(data)


def test_a_merger_of_two_vectors_can_score_below_its_parts():
    first = np.array([[1.0, 0], [0, 1], [1, 1]])
    second = np.array([[0.0, 0], [0, 0], [1, 1]])
    merged, *parts = (
        brute_force(r, np.array(CHANCES), 0.2 + 1e-12)
        for r in (first + second, first, second)
    )
    assert merged < sum(parts) - 0.4


@pytest.mark.parametrize("k", [1, 4, 20, 80])
def test_the_plain_loop_agrees_with_the_sweep_at_any_weights(returns, k):
    means = method.orthant_means(returns, k)
    for weights in ([1, 1], [1, 0], [0, 1], [0.2, 0.8]):
        swept = method.mcvar(returns * weights, None, k / 80)
        assert (means @ weights).min() == pytest.approx(swept)


def test_slices_give_the_means_of_a_rectangle():
    total = method.orthant_total(np.multiply, lambda v: v, lambda v: 3 * v, 0.1, 0.4)
    assert total == pytest.approx(0.1 / 2 + 3 * 0.4 / 2)


def test_slices_agree_with_draws_from_a_dependent_copula():
    u = clayton_sample(200_000, 2.0, np.random.default_rng(0))
    totals = u[(u <= [0.2, 0.7]).all(axis=1)] @ [1, 3]
    copula = partial(clayton_cdf, theta=2.0)
    total = method.orthant_total(copula, lambda v: v, lambda v: 3 * v, 0.2, 0.7)
    assert total == pytest.approx(totals.mean(), abs=3 * stats.sem(totals))


def test_generation_finds_the_optimum_from_a_few_orthants(returns):
    means = method.orthant_means(returns, 8)
    share, chosen = method.generate_orthants(means)
    grid = np.linspace(0, 1, 10_001)
    scores = (means @ [grid, 1 - grid]).min(axis=0)
    assert share == pytest.approx(grid[scores.argmax()], abs=1e-4)
    assert len(chosen) < 10


def five_weeks():
    """Prices whose returns are the chapter's five invented days, in percent."""
    gains = np.array([[0, 0], [-5, 1], [-1, -1], [1, -4], [2, 2], [3, 0]]) / 100
    weeks = pd.date_range("2021-01-01", periods=6, freq="W-FRI")
    return pd.DataFrame(np.cumprod(1 + gains, axis=0), weeks, ["A, Inc.", "B"])


def test_the_answer_gives_the_pencil_example():
    answer = method.study(five_weeks(), beta=0.4).answer
    assert "of A, Inc. and B, the mean return in the worst 40% of weeks" in answer
    assert "is −1.75% (CVaR)" in answer and "is −1.50% (MCVaR). In" in answer
    assert "45% in A, Inc. by MCVaR" in answer


def test_the_answer_takes_the_pair_with_the_widest_gap():
    prices = five_weeks()
    prices.insert(
        0, "Half of B", np.cumprod(1 + prices["B"].pct_change().fillna(0) / 2)
    )
    report = method.study(prices, beta=0.4)
    gaps = report["measures"].frame.eval("MCVaR - CVaR")
    assert gaps["Half of B, B"] == pytest.approx(0) and gaps.idxmax() == "A, Inc., B"
    assert "of A, Inc. and B," in report.answer and "of the 3 pairs" in report.answer


def test_too_many_instruments_are_refused_before_any_work():
    with pytest.raises(InputError, match=r"4,950 pairs.*at most 40"):
        method.study(pd.DataFrame(np.ones((3, 100))))


def test_each_pair_is_counted_while_it_is_worked_on(monkeypatch):
    seen, compare = [], method.compare

    def watched(*arguments):
        seen.extend(progress._places)
        return compare(*arguments)

    monkeypatch.setattr(method, "compare", watched)
    method.study(five_weeks().assign(C=[1, 2, 4, 3, 5, 2]), beta=0.4)
    assert seen == ["pair 1 of 3", "pair 2 of 3", "pair 3 of 3"]


def test_daily_closes_join_by_day_whatever_their_time(returns, tmp_path):
    days = pd.bdate_range("2021-03-01", periods=len(returns), name="Date")
    prices = pd.DataFrame(np.cumprod(1 + returns, axis=0), days, ["A", "B"])
    files = [str(tmp_path / name) for name in ("a.csv", "b.csv")]
    prices["A"].shift(1025, freq="min").to_csv(files[0])
    prices["B"].to_csv(files[1])
    assert main(["apply", "multivariate-cvar", *files, "--out", f"{tmp_path}/out"]) == 0
    found = pd.read_csv(tmp_path / "out/measures.csv")["MCVaR"].item()
    assert found == pytest.approx(method.mcvar(returns[1:] / 2, None, 0.05))
