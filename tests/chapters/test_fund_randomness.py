from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import DataWarning, InputError, paper
from ryzyko.data import manifest

method = paper("fund-randomness")
THREE_ERRORS = 3 * 0.5 / np.sqrt(10_000)  # of a simulated p-value, at its largest


def funds(n=40, k=4, seed=0):
    values = np.random.default_rng(seed).normal(0, 0.05, (n, k))
    dates = pd.date_range("2000-01-31", periods=n, freq="ME")
    return pd.DataFrame(values, dates, list("ABCDEFGH")[:k])


@pytest.fixture(scope="module")
def tested():
    r = funds() * [1, 1, 1.1, 1.3] + [0, 0, 0, 0.025]
    return r, method.compare(r.mean(), r.std(), len(r))


def test_bartlett_and_tukey_are_those_of_scipy(tested):
    r, found = tested
    assert found.loc["Bartlett"].tolist() == pytest.approx(
        stats.bartlett(*r.T.to_numpy())
    )
    assert found["p"]["Tukey"] == pytest.approx(
        stats.tukey_hsd(*r.T.to_numpy()).pvalue.min()
    )


def test_hartley_has_its_exact_law(tested):
    ratio, p = tested[1].loc["Hartley"]
    law, share = stats.chi2(39), (np.arange(2000) + 0.5) / 2000
    inside = 4 * np.mean((law.cdf(ratio * law.ppf(share)) - share) ** 3)
    assert p == pytest.approx(1 - inside, abs=THREE_ERRORS)


def test_for_two_funds_the_tests_are_f_and_t():
    r = funds(k=2) * [1, 1.2]
    p = method.compare(r.mean(), r.std(), 40)["p"]
    f = 2 * stats.f.sf(r.var().max() / r.var().min(), 39, 39)
    assert p["Cochran"] == pytest.approx(f, abs=THREE_ERRORS)
    assert p["Bonferroni"] == pytest.approx(stats.ttest_ind(r["A"], r["B"]).pvalue)


def test_a_fund_is_dropped_by_two_rejections_and_not_by_one():
    r = funds(k=1)
    p = np.sort(method.screen(r).iloc[0, :3].to_numpy(float))
    assert method.screen(r, size=p[:2].mean())["Normal"].all()
    assert not method.screen(r, size=p[1:].mean())["Normal"].any()


def test_the_screen_cannot_see_a_trend():
    r = funds()
    rising = r.apply(np.sort) + 1
    assert rising["A"].is_monotonic_increasing
    pd.testing.assert_frame_equal(method.screen(rising), method.screen(r))


def test_rank_tests_agree_with_enumeration():
    winners = [0, 0, 0, 1, 1, 0, 2]
    found = method.rank_tests(pd.DataFrame(np.eye(3)[winners])).loc["First"]
    repeats = (np.diff(list(permutations(winners))) == 0).sum(axis=1)
    squares = [np.sum(np.bincount(w) ** 2) for w in product(range(3), repeat=7)]
    assert found["Repeats"] == 3
    assert found["Expected"] == pytest.approx(repeats.mean())
    assert found["Repeats, p"] == pytest.approx(np.mean(repeats >= 3), abs=THREE_ERRORS)
    even = np.mean(np.array(squares) >= 21)
    assert found["Even shares, p"] == pytest.approx(even, abs=THREE_ERRORS)


def test_tied_funds_share_a_place():
    first = method.places(pd.DataFrame(np.zeros((900, 3))))[:, 0]
    assert np.bincount(first) == pytest.approx(300, abs=45)


def test_paired_test_of_two_funds_is_the_sign_flip_test_and_ignores_the_market():
    r = funds(12, 2).add(10 * funds(12, 1, seed=1)["A"], axis=0)
    found = method.paired_test(r).loc["A"]
    exact = stats.permutation_test(
        [r["A"] - r["B"]], np.mean, permutation_type="samples"
    )
    assert found["t"] == pytest.approx(stats.ttest_rel(r["A"], r["B"]).statistic)
    assert found["p"] == pytest.approx(exact.pvalue, abs=THREE_ERRORS)


def test_the_plain_paired_test_is_the_fast_one():
    r = funds() * [1, 1, 2, 3] + [0.02, 0, 0, 0]
    leads = method.leads_over_group(r.to_numpy())
    t = method.t_statistics(leads)
    largest = method.largest_by_chance(leads, 500, np.random.default_rng(7))
    fast = method.paired_test(r, 500)
    assert t == pytest.approx(stats.ttest_1samp(leads, 0).statistic)
    assert t == pytest.approx(fast["t"].to_numpy())
    assert [method.tail_share(largest, abs(x)) for x in t] == fast["p"].tolist()


def test_the_plain_test_of_repeats_agrees_with_enumeration():
    winners = np.array([0, 0, 0, 1, 1, 0, 2])
    repeats = (np.diff(list(permutations(winners))) == 0).sum(axis=1)
    found = method.repeats_p(winners, 10_000, np.random.default_rng(0))
    assert method.count_repeats(winners) == 3
    assert found == pytest.approx(np.mean(repeats >= 3), abs=THREE_ERRORS)


def test_the_pencil_example_of_three_funds():
    found = method.compare([0, 1, 2], np.sqrt([1, 2, 4]), 10)
    by_hand = [4, 0.57, 3.97, 4.14, 2.93]
    assert found["Statistic"].tolist() == pytest.approx(by_hand, abs=0.005)
    assert found["p"]["Bonferroni"] == pytest.approx(0.02, abs=0.005)


def test_a_fund_that_fails_the_screen_is_left_out_of_the_tests():
    r = funds()
    r.loc[r.index[0], "D"] = 2.0
    expected = stats.bartlett(r["A"], r["B"], r["C"]).pvalue
    assert method.screened_tests(r)["Bartlett"] == pytest.approx(expected)


def test_only_a_ranking_that_is_kept_counts_as_persistence():
    before = funds(k=8)
    kept, turned = (method.window_results(s * before, before) for s in (1, -1))
    assert kept["Its p"] < 0.05 < turned["Its p"]


def test_only_the_paired_test_keeps_its_size_in_a_shared_market():
    noise = np.random.default_rng(2).standard_normal((4000, 30, 9))
    q = stats.studentized_range.ppf(0.95, 8, 8 * 29)
    apart, shared = (method.power([0], rho, noise, q).iloc[0] for rho in (0, 0.9))
    assert [*apart, shared["Paired"]] == pytest.approx([0.05] * 3, abs=0.011)
    assert shared["Tukey"] == 0


def test_monthly_prices_give_their_returns_and_no_weekly_study():
    report = method.study((1 + funds()).cumprod())
    assert "weeks" not in report
    assert report["months"].frame["Mean"].tolist() == pytest.approx(
        funds()[1:].mean().tolist()
    )


def test_one_fund_quoted_monthly_rules_out_the_weekly_study():
    prices = (1 + funds()).cumprod()
    mixed = prices.resample("D").interpolate().assign(A=prices["A"])
    with pytest.warns(DataWarning, match="taken once a month"):
        assert "weeks" not in method.study(mixed)


def test_paired_test_allows_for_the_search_among_funds():
    found = [
        method.paired_test(funds(20, 8, seed), 500)["p"].min() for seed in range(60)
    ]
    # The smallest p-value is uniform; without the allowance its mean would be 1/9.
    assert np.mean(found) == pytest.approx(0.5, abs=3 / np.sqrt(12 * 60))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (1 + funds(10), {}, "need 21 months"),
        (1 + funds(k=2), {}, "three funds"),
        (funds(), {}, "positive"),
        (1 + funds().assign(A=0.0), {}, "same"),
        (1 + funds()[["A"] * 3].set_axis(list("ABC"), axis=1), {}, "copies"),
        (1 + funds(), {"size": 5}, "size must"),
    ],
)
def test_unusable_input_is_refused(data, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(data, **options)


def test_the_leading_equity_fund_is_ahead_by_a_t_test_that_allows_for_sixteen():
    folder, codes = manifest.folder(), method.POLISH_FUNDS["Equity"]
    if folder is None or not all((folder / f"funds/{c}.txt").is_file() for c in codes):
        pytest.skip("needs the original data")
    prices = method.fund_prices({c: folder / f"funds/{c}.txt" for c in codes}, "Equity")
    r = prices.resample("ME").last().pct_change().loc["2007-03":"2011-08"]
    leader = r.pop("Unikorona Akcje")
    found = stats.ttest_rel(leader, r.mean(axis=1))
    assert found.statistic > 0
    assert 16 * found.pvalue < 0.05


def test_the_answer_gives_the_yearly_lead_and_the_repeats():
    r = funds()
    answer, r = method.study((1 + r).cumprod()).answer, r[1:]
    lead = 1200 * (r.mean().max() - r.mean().mean())
    repeats = (r.idxmax(axis=1) == r.idxmax(axis=1).shift()).sum()
    assert f"39 months, {r.mean().idxmax()} had the highest" in answer
    assert f"{lead:.2f} percentage points a year" in answer
    assert f"again in {repeats} of 38 months" in answer
    assert "luck could explain" in answer and "no significant evidence" in answer


def test_the_answer_names_the_funds_ahead_and_behind():
    r = funds() / 10 + [0.01, 0, 0, -0.01]
    answer = method.study((1 + r).cumprod()).answer
    assert "A significantly ahead, and D significantly behind" in answer
    assert len(answer.split()) <= 90


def test_the_answer_tells_of_persistence():
    r = funds() / 10 + 0.05 * np.repeat(np.eye(4), 10, axis=0)
    assert "which is evidence of persistence" in method.study((1 + r).cumprod()).answer


def test_quarterly_prices_are_not_taken_for_months():
    dates = pd.date_range("2000-01-01", periods=40, freq="QE")
    with pytest.raises(InputError, match="quarterly"):
        method.study((1 + funds()).cumprod().set_axis(dates))


def test_months_dated_at_their_start_give_the_same_returns(recwarn):
    ends = (1 + funds()).cumprod()
    starts = ends.set_axis(ends.index.to_period().to_timestamp())
    found, source = method.whole_months(starts)
    assert found.to_numpy() == pytest.approx(funds()[1:].to_numpy())
    assert source == "The prices are monthly." and not recwarn


@pytest.mark.parametrize(("end", "count"), [("2002-04-30", 27), ("2002-04-10", 26)])
def test_an_unfinished_month_is_left_out(end, count):
    prices = (1 + funds()).cumprod().resample("B").last().interpolate().loc[:end]
    found, source = method.whole_months(prices)
    assert len(found) == count
    assert ("unfinished" in source) == (count == 26)


def test_a_return_across_a_gap_is_dated():
    prices = (1 + funds()).cumprod()
    prices.loc["2001-02":"2001-04", "B"] = np.nan
    with pytest.warns(DataWarning, match="1 of the 36 monthly returns.*May 2001"):
        method.study(prices)
