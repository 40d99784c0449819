from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from ryzyko import InputError, paper

method = paper("quantile-hedging")


def coarse_markets(count):
    """Small whole-number weights, so that ties and zeros are common."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        n = rng.integers(2, 8)
        p, f = rng.integers(1, 4, n), rng.integers(0, 4, n)
        f[0] += 1
        yield p / p.sum(), f / f.sum(), rng.integers(0, f.sum() * 2 + 1) / f.sum() / 2


def exact_optimum(p, f, alpha):
    """Search the vertices of the feasible set, in rational arithmetic."""
    vertices = []
    for corner in product([0, 1], repeat=len(p)):
        spare = alpha - np.dot(f, corner)
        if spare >= 0:
            vertices.append(corner)
            vertices += [
                (*corner[:i], spare / f[i], *corner[i + 1 :])
                for i in range(len(p))
                if not corner[i] and spare < f[i]
            ]
    return max(vertices, key=lambda psi: np.dot(p, psi))


def test_optimum_is_that_of_a_solver_with_ties_and_zeros():
    for p, f, alpha in coarse_markets(150):
        psi = method.optimal_test(p, f, alpha)
        best = optimize.linprog(-p, [f], [alpha], bounds=(0, 1))
        assert p @ psi == pytest.approx(-best.fun)
        assert f @ psi == pytest.approx(alpha)
        assert ((psi >= 0) & (psi <= 1)).all()
        assert (psi[f == 0] == 1).all()


def test_formula_is_optimal_exactly_under_the_condition():
    for p, f, alpha in coarse_markets(300):
        holds = f[method.worst_states(p, f)].sum() >= 1 - alpha - 1e-12
        formula = method.article_test(p, f, alpha)
        assert np.allclose(formula, method.optimal_test(p, f, alpha)) == holds


def test_counter_examples_in_exact_arithmetic():
    p, f = [Fraction(1, 2)] * 2, [Fraction(1, 4), Fraction(3, 4)]
    assert exact_optimum(p, f, Fraction(1, 8)) == (Fraction(1, 2), 0)
    assert exact_optimum(p, f, Fraction(1, 3)) == (1, Fraction(1, 9))
    floats = np.array(p, float), np.array(f, float)
    assert method.article_test(*floats, 1 / 8) == pytest.approx([1, -1 / 6])
    assert method.critical_density(*floats, 1 / 8) == 2 > method.density(*floats).min()
    p = [Fraction(n, 20) for n in (3, 5, 7, 3, 2)]
    f = [Fraction(n, 20) for n in (0, 3, 5, 6, 6)]
    assert exact_optimum(p, f, Fraction(2, 5)) == (1, 1, 1, 0, 0)
    # The quantile is the lower one: Boom's density, so only Calm and Rise are above.
    c = method.critical_density(np.array(p, float), np.array(f, float), 0.4)
    assert c == pytest.approx(1 / 2)


def test_classical_hedge_is_that_of_an_integer_programme():
    for p, f, alpha in coarse_markets(25):
        event = method.best_event(p, f, alpha)
        best = optimize.linprog(-p, [f], [alpha], bounds=(0, 1), integrality=1)
        assert p @ event == pytest.approx(-best.fun)
        assert f @ event <= alpha + 1e-9


def test_plain_versions_reach_the_solvers_optimum():
    for p, f, alpha in coarse_markets(25):
        psi = method.fill_budget(p, f, alpha)
        best = optimize.linprog(-p, [f], [alpha], bounds=(0, 1))
        assert p @ psi == pytest.approx(-best.fun)
        assert f @ psi == pytest.approx(alpha)
        chosen = method.try_every_set(p, f, alpha)
        whole = optimize.linprog(-p, [f], [alpha], bounds=(0, 1), integrality=1)
        assert p @ chosen == pytest.approx(-whole.fun)
        assert f @ chosen <= alpha + 1e-9


def test_tied_optima_are_the_articles_set_in_exact_arithmetic():
    p = [Fraction(n, 10) for n in (6, 1, 3)]
    f = [Fraction(n, 10) for n in (2, 2, 6)]
    alpha = Fraction(3, 5)
    best = np.dot(p, exact_optimum(p, f, alpha))
    covers = list(product([Fraction(n, 6) for n in range(7)], repeat=3))
    optima = {x for x in covers if np.dot(f, x) <= alpha and np.dot(p, x) == best}
    assert optima == {x for x in covers if x[0] == 1 and np.dot(f, x) == alpha}
    assert len(optima) == 3
    floats = np.array(p, float), np.array(f, float)
    assert method.article_test(*floats, 0.6) == pytest.approx([1, 0.5, 0.5])


def test_two_steps_by_hand():
    price, shares = method.replicate(np.array([0.0, 0, 21]), 1.1, 0.9)
    assert price == pytest.approx(5.25)
    assert np.concatenate(shares) == pytest.approx([0.525, 0, 21 / 22])


def test_strategy_delivers_the_payoff_on_every_path():
    up, down = 1.2, 0.9
    p, q, owed = method.call_market(6, up, down, 0.5)
    payoff = owed * method.optimal_test(p, method.cost_shares(q, owed), 0.6)
    price, shares = method.replicate(payoff, up, down)
    assert price == pytest.approx(0.6 * q @ owed)
    for moves in product([0, 1], repeat=6):
        wealth, share, rises = price, 100.0, 0
        for step, move in enumerate(moves):
            change = share * ((up if move else down) - 1)
            wealth += shares[step][rises] * change
            share, rises = share + change, rises + move
        assert wealth == pytest.approx(payoff[rises], abs=1e-9)


def test_a_full_hedge_is_perfect_on_a_path_of_the_tree():
    path = 100 * np.cumprod([1, 1.02, 1.02, 0.98, 1.02])
    assert method.trade(path, 0.02, 1.0)["wealth"] == pytest.approx(path[-1] - 100)


def test_study_takes_many_states():
    p, q, owed = method.call_market(60, 1.02, 0.98, 0.52)
    report = method.study(pd.DataFrame({"P": p, "Q": q, "Liability": owed}), budget=0.3)
    assert q @ report["states"].frame["Payoff"] == pytest.approx(0.3 * q @ owed)


@pytest.mark.parametrize(
    ("p", "f", "alpha", "cause"),
    [
        ([0.5, 0.6], [0.5, 0.5], 0.5, "sum to 1"),
        ([0.5, 0.5], [1.5, -0.5], 0.5, "negative"),
        ([0.5, 0.5], [1.0], 0.5, "states"),
        ([0.5, 0.5], [0.5, 0.5], 1.5, "budget"),
        ([0.5, np.nan], [0.5, 0.5], 0.5, "missing"),
    ],
)
def test_unusable_markets_are_refused(p, f, alpha, cause):
    with pytest.raises(InputError, match=cause):
        method.optimal_test(p, f, alpha)


def test_arbitrage_is_refused():
    with pytest.raises(InputError, match="arbitrage"):
        method.study(pd.DataFrame({"p": [0.5, 0.5], "q": [1, 0], "liability": [1, 2]}))


@pytest.fixture
def market():
    """The lesson's invented market, whose perfect hedge costs 10."""
    return pd.DataFrame(
        {
            "state": ["Slump", "Calm", "Rise", "Boom", "Mania"],
            "p": [0.15, 0.25, 0.35, 0.15, 0.10],
            "q": [0.25, 0.30, 0.25, 0.12, 0.08],
            "liability": [0, 5, 10, 25, 37.5],
        }
    )


def test_the_answer_is_that_of_the_pencil_example(market):
    answer = method.study(market, budget=0.6).answer
    # A third of Boom's 25 is unpaid with chance 0.15, and all of Mania's with 0.1.
    for words in [
        "costs 10, and your budget is 60% of that, or 6.",
        "success ratio that this buys is 85.0%",
        "in full is 75.0%; both figures count the 15.0% chance that nothing is owed",
        "unpaid debt is 5, and the largest is 37.5, in the state “Mania”",
    ]:
        assert words in answer


def test_the_answer_neither_rounds_to_certainty_nor_invents_a_free_state():
    states = pd.DataFrame({"p": [0.9999, 0.0001], "q": [0.5, 0.5], "liability": [1, 9]})
    report = method.study(states)
    assert "in full is over 99.9%. " in report.answer
    assert "largest is 5, in the state “1”" in report.answer
    assert "numbered from 0" in report["states"].caption


def test_percentages_are_converted_and_the_report_says_so(market):
    percent = market.assign(p=100 * market["p"]).rename(columns={"p": "P (%)"})
    plain, found = method.study(market), method.study(percent)
    pd.testing.assert_frame_equal(plain["states"].frame, found["states"].frame)
    assert "p summed to 100, and was divided" in found["states"].caption
    assert "divided" not in plain["states"].caption


def test_small_amounts_keep_their_digits(market):
    report = method.study(market.assign(liability=market["liability"] / 1e5))
    assert "0.0001" in repr(report["summary"]) and "costs 0.0001," in report.answer


def test_a_refusal_names_its_remedy(market):
    for data, budget, remedy in [
        (market, 6, "your money divided by the price"),
        (market.assign(q=0.95 * market["q"]), 0.5, "divide them by their sum"),
        (market.assign(p=2 * market["p"]), 0.5, "no row of totals"),
        (market.drop(columns="q"), 0.5, "column q once, but has it 0 times"),
        (market.assign(P=market["q"]), 0.5, "column p once, but has it 2 times"),
    ]:
        with pytest.raises(InputError, match=remedy):
            method.study(data, budget=budget)
