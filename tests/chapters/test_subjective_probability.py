import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from ryzyko import DataWarning, InputError, paper
from ryzyko.paths import DATA

method = paper("subjective-probability")
POOL = method.panel({"low": (0.005, 0.01), "high": (0.02, 0.05)})


@pytest.fixture
def scheme():
    return tomllib.loads((DATA / "templates" / "expert-opinions.toml").read_text())


def test_only_incoherent_prices_can_be_exploited():
    rng = np.random.default_rng(0)
    pays = np.r_[np.eye(4), rng.integers(2, size=(3, 4))]
    prices = pays @ rng.dirichlet(np.ones(4))
    assert method.dutch_book(pays, prices)[0] == pytest.approx(0, abs=1e-9)
    prices[0] += 0.1
    gain, stakes = method.dutch_book(pays, prices)
    assert gain > 0.09
    assert (stakes @ (pays - prices[:, None])).min() == pytest.approx(gain)


def test_urn_and_tree():
    assert method.by_urn(lambda share: share < 0.3, 12) == pytest.approx(
        0.3, abs=2**-13
    )
    assert method.fault_tree([0.5, 0.5], [0.2]) == pytest.approx(0.15)


@pytest.mark.parametrize("pair", [(0.01, 0.03), (1e-5, 1e-3), (0.5, 0.51), (0.9, 0.99)])
def test_elicited_beta_has_the_stated_quantiles(pair):
    assert stats.beta.ppf([0.5, 0.95], *method.elicit(*pair)) == pytest.approx(pair)


def test_payment_without_capped_claims_is_a_plain_mean():
    losses = np.random.default_rng(1).lognormal(size=200)
    ours = method.mean_payment(losses, [False] * 200, 3, deductible=0.5)
    assert ours == pytest.approx((losses - 0.5).clip(0, 3).mean())


def test_a_capped_claim_passes_its_weight_to_larger_ones():
    assert method.mean_payment([1, 2, 6], [False, True, False], 9) == pytest.approx(
        13 / 3
    )
    with pytest.raises(InputError, match="largest loss is capped"):
        method.mean_payment([1, 2], [False, True], 9)


def test_lognormal_payment_is_the_area_under_its_tail():
    area = integrate.quad(stats.lognorm(1.5, scale=20).sf, 5, 205)[0]
    ours = method.read_payment({"median": 20, "log_sd": 1.5}, 200, 5)
    assert ours == pytest.approx(area)


def posterior_mean(count, policies, reported):
    """Bayes' rule on a grid, when each claim is known with probability `reported`."""
    p = np.linspace(0, 0.3, 30_001)
    prior = stats.beta.pdf(p[:, None], POOL["a"], POOL["b"]).sum(axis=1)
    return np.average(p, weights=prior * stats.binom.pmf(count, policies, p * reported))


def test_update_is_bayes_rule():
    after = method.update(POOL, 4, 400)
    assert method.mean_rate(after) == pytest.approx(posterior_mean(4, 400, 1))
    scores = stats.betabinom.logpmf(4, 400, POOL["a"], POOL["b"])
    assert after["score"].to_numpy() == pytest.approx(scores)


def test_effective_exposure_allows_for_delay():
    rng = np.random.default_rng(2)
    reported = np.mean(rng.uniform(0, 2, 400_000) + rng.exponential(3, 400_000) < 2)
    effective = method.effective_years(2, 3)
    assert effective / 2 == pytest.approx(reported, abs=0.003)  # four standard errors
    ours = method.mean_rate(method.update(POOL, 12, 1000 * effective))
    # The beta update errs by a fraction of the order of the claim probability.
    assert ours == pytest.approx(posterior_mean(12, 2000, effective / 2), rel=0.02)


def test_margin_tends_to_that_of_the_opinion():
    pool = method.panel({"one": (0.01, 0.03)})
    limit = 0.03 / method.mean_rate(pool) - 1
    assert method.needed_loading(pool, 200_000) == pytest.approx(limit, rel=0.005)


def test_pricing_error_is_that_of_a_simulation():
    rng = np.random.default_rng(3)
    p = rng.beta(2, 98, 200_000)
    error = (2 + rng.binomial(300, p)) / 400 - p
    assert method.pricing_error(2, 98, [300]) == pytest.approx(
        error.std() / 0.02, rel=0.01
    )


def test_chain_ladder_recovers_a_common_pattern():
    pattern = np.array([0.1, 0.4, 0.8, 1])
    full = np.outer([5, 9, 2, 7], pattern)
    seen = pd.DataFrame(full).where(np.add.outer(range(4), range(4)) < 4)
    assert method.chain_ladder(seen) == pytest.approx(pattern)


def test_a_new_scheme_is_priced_on_opinion(scheme):
    del scheme["experience"]
    premiums = method.study(scheme)["premiums"].frame["Net premium"]
    assert np.ptp(premiums) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"experts": {"A": [0.03, 0.01]}}, "median <"),
        ({"experts": {"A": [1, 3]}}, "A: .* 0.01 for 1%"),
        ({"experts": {}}, "experts"),
        ({"experts": {"A": ["0.01", "0.03"]}}, "numbers"),
        ({"severity": {"median": 20_000, "log_sd": 30_000}}, "logarithm"),
        ({"guarantee": "high"}, "guarantee"),
        ({"deductable": 5}, "unknown"),
        ({"severity": {"losses": [5, -1]}}, "positive"),
        ({"experience": {"years": 1, "claims": 9000, "mean_delay": 0}}, "cannot arise"),
    ],
)
def test_bad_parameters_are_refused(scheme, change, cause):
    with pytest.raises(InputError, match=cause):
        method.study(scheme | change)


def test_updating_in_two_steps_is_updating_once():
    twice = method.update(method.update(POOL, 3, 100), 1, 300).drop(columns="score")
    once = method.update(POOL, 4, 400).drop(columns="score")
    pd.testing.assert_frame_equal(twice, once)


def test_the_bets_of_the_lesson_gain_in_every_outcome():
    pays, prices = [[0, 1, 0], [0, 0, 1], [0, 1, 1]], [0.015, 0.01, 0.02]
    assert method.sure_gain(pays, prices, [-1, -1, 1]) == pytest.approx(0.005)
    assert method.sure_gain(pays, prices, [1, 0, 0]) == pytest.approx(-0.015)


def test_payment_by_steps_on_paper():
    found = method.payment_by_steps([6, 1, 2], [False, False, True], 4)
    assert found == pytest.approx(3)


@pytest.mark.parametrize(("guarantee", "deductible"), [(4, 0), (6, 2.5), (50, 1)])
def test_payment_by_steps_is_scipys_kaplan_meier_with_ties(guarantee, deductible):
    rng = np.random.default_rng(4)
    losses = [*rng.integers(1, 12, 80), 15]
    capped = [*(rng.random(80) < 0.3), False]
    terms = losses, capped, guarantee, deductible
    assert method.payment_by_steps(*terms) == pytest.approx(method.mean_payment(*terms))


def test_the_claim_rate_has_the_priors_variance_over_the_credibility():
    pool = pd.DataFrame({"a": [2.0], "b": [98.0], "weight": [1.0]})
    variance = method.count_chances(pool, 300) @ (np.arange(301) / 300 - 0.02) ** 2
    assert variance == pytest.approx(stats.beta.var(2, 98) / 0.75)


def test_the_triangle_of_the_lesson():
    triangle = pd.DataFrame([[10, 20, 25], [30, 60, np.nan]])
    assert method.chain_ladder(triangle) == pytest.approx([0.4, 0.8, 1])


def experience(years, claims, mean_delay):
    return {"experience": {"years": years, "claims": claims, "mean_delay": mean_delay}}


def premium(parameters):
    return method.study(parameters)["premiums"].frame["Net premium"]["With experience"]


# The premiums in the next two tests are those that release 0.1.0 gave.
@pytest.mark.parametrize(
    ("change", "released"),
    [
        ({}, 875.885917197868),
        ({"severity": {"losses": ["5000", "20000"]}}, 248.03887890786962),
        ({"severity": {"losses": [5000, 20000], "capped": [1, 0]}}, 396.86220625259136),
    ],
)
def test_stored_files_give_the_released_premium(scheme, recwarn, change, released):
    assert premium(scheme | change) == pytest.approx(released, rel=1e-9)
    assert not [w for w in recwarn if w.category is DataWarning]


TEXT_FLAG = {
    "losses": [5000, 20_000, 90_000, 300_000],
    "capped": ["false", False, True, False],
}


@pytest.mark.parametrize(
    ("change", "doubt", "released"),
    [
        ({"experts": {"A": [0.5, 0.8]}}, "For 0.5%, write 0.005", 985.191936397085),
        ({"guarantee": 200}, "same unit", 3.967355493791012),
        ({"deductible": 0.1}, "not as a share", 875.8840566779348),
        ({"severity": TEXT_FLAG}, "quotation marks", 2778.0354437681394),
        (experience(2, 21, 36), "read as 36 years", 4530.5302626330795),
        (experience(2021, 21, 3), "read as 2021 years", 0.24878350232393576),
        (experience(2, 900, 0), "almost impossible", 9645.917826710596),
        ({"deductible": 9e4, "severity": {"losses": [5000, 20_000]}}, "is zero", 0),
    ],
)
def test_doubtful_files_are_warned_of_and_used_as_written(
    scheme, change, doubt, released
):
    with pytest.warns(DataWarning) as caught:
        assert premium(scheme | change) == pytest.approx(released, rel=1e-9)
    assert [warning for warning in caught if doubt in str(warning.message)]


def test_the_answer_gives_the_premiums_and_a_bad_year(scheme):
    report = method.study(scheme, level=0.995)
    a, b, weight = report["experts"].frame[["a", "b", "Weight"]].to_numpy().T
    chances = stats.betabinom.pmf(np.arange(200)[:, None], 2000, a, b) @ weight
    most = np.argmax(chances.cumsum() >= 0.995)
    for words in [
        "is 876 a year for each policy, from a claim probability of 1.98%",
        "21 reported claims; opinion alone would give 729",
        "ignoring the delay in reporting would give 233",
        f"at least 99.5% it will not exceed {most}.",
    ]:
        assert words in report.answer
    assert "probability 99.5%" in report["premiums"].caption


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (experience(0, 0, 3), "rests on opinion alone"),
        (experience(0.1, 1, 0), "1 reported claim; opinion alone would give 729."),
    ],
)
def test_the_answer_speaks_of_a_delay_only_if_it_matters(scheme, change, words):
    answer = method.study(scheme | change).answer
    assert words in answer and "delay" not in answer
