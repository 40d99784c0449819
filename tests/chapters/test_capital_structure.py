from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import InputError, paper, read_table
from ryzyko.data import manifest, original, printed, samples
from ryzyko.errors import DataWarning
from ryzyko.paths import DATA

method = paper("capital-structure")


@pytest.fixture
def firms():
    return pd.read_csv(DATA / "templates" / "invented-statements.csv")


@pytest.fixture
def tied():
    failed = pd.Series(np.arange(90) % 3 == 0)
    return np.random.default_rng(0).integers(0, 8, 90) - 2.0 * failed, failed


def test_scores_of_a_firm_worked_by_hand(firms):
    legault = 4.5913 * 0.55 + 4.5080 * 0.095 + 0.3936 * 1.5 - 2.7616
    second = -1.498 + 9.498 * 0.09 + 3.566 * 0.55 + 2.903 * 105 / 450 + 0.452 * 1.8
    hadasik = 0.703585 * 1.8 - 1.2966 * 1.4 - 2.21854 * 0.45 + 1.52891 * 0.2 + 2.36261
    hadasik += (0.00254294 * 200 - 0.0140733 * 100) * 365 / 1500 + 0.0186057 * 0.6
    found = method.scores(method.ratios(firms)).iloc[0]
    assert list(found) == pytest.approx([legault, second, hadasik])


def test_a_firm_without_inventory_lacks_only_hadasiks_score(firms):
    report = method.study(firms.assign(inventory=0))
    assert report["scores"].frame["Hadasik"].isna().all()
    assert list(report["assessment"].frame.index) == ["Legault", "Mączyńska–Zawadzki"]


def test_auc_is_mann_whitneys_statistic_and_the_area_under_the_curve(tied):
    score, failed = tied
    auc, _ = method.area(method.placements(score, failed), failed)
    u = stats.mannwhitneyu(score[~failed], score[failed]).statistic
    curve = method.roc(score, failed)
    assert auc == pytest.approx(u / (30 * 60))
    assert auc == pytest.approx(np.trapezoid(curve["Hits"], curve["False alarms"]))


def test_delongs_error_from_all_pairs(tied):
    score, failed = tied
    gaps = np.subtract.outer(score[~failed].to_numpy(), score[failed].to_numpy())
    right = (np.sign(gaps) + 1) / 2
    variance = right.mean(axis=1).var(ddof=1) / 60 + right.mean(axis=0).var(ddof=1) / 30
    _, error = method.area(method.placements(score, failed), failed)
    assert error**2 == pytest.approx(variance)


def test_rates_count_the_firms_below_the_cutoff():
    z = pd.DataFrame({"Z": [-2.0, -1, 1, -1, 0, 2, 3]})
    row = method.assess(z, pd.Series(np.arange(7) < 3), [0]).iloc[0]
    assert [row["Hits"], row["False alarms"]] == pytest.approx([2 / 3, 1 / 4])


def test_correlation_test_is_that_of_scipy():
    peer = stats.pearsonr(*np.random.default_rng(1).normal(size=(2, 12)))
    found = method.correlation_test(pd.Series([peer.statistic]), 12)
    assert found["p"][0] == pytest.approx(peer.pvalue)


def test_hadasiks_printed_total_lacks_exactly_the_first_weight():
    sizes = [abs(Decimal(str(b))) for b in method.WEIGHTS["Hadasik"].values()]
    total = printed.load("capital-structure", "table-1")["Total"]["Hadasik"]
    assert float(sum(sizes[1:])) == pytest.approx(total, abs=1e-4)
    assert round(100 * sizes[2] / sum(sizes), 2) == Decimal("38.36")


def test_table_1_itself_shows_that_structure_is_not_the_largest_weight():
    row = printed.load("capital-structure", "table-1").loc["Mączyńska–Zawadzki"]
    # Two other ratios share the rest, and the current ratio has 0.452 of it.
    assert row["Total"] - row["Structure"] - 0.452 > row["Structure"]


def test_rebuilt_statements_give_a_ratio_that_they_were_not_built_from():
    sample = samples.load("bankruptcy")
    found = method.ratios(method.rebuild(sample))["Current ratio"]
    # The sample's ratios have two decimals.
    assert (found / sample["current_assets_to_current_debt"] - 1).abs().median() < 0.01


def test_best_debt_equates_tax_saved_and_distress_risked():
    debt = np.linspace(0.01, 0.9, 8901)
    best = debt[method.firm_value(debt, 0.35).argmax()]
    density = stats.norm.pdf(np.log(best), -(0.35**2) / 2, 0.35) / best
    assert 0.3 * density == pytest.approx(0.19, abs=1e-3)


def test_study_correlates_each_year_apart_in_any_currency(firms):
    money = firms.columns.drop(["firm", "failed"])
    both = pd.concat([firms.assign(year=2008), firms[:5].assign(year=2009)])
    both[money] *= 1e6
    with pytest.warns(DataWarning, match="several rows"):
        table = method.study(both)["correlation"].frame
    solvent = firms.query("equity > 0")
    r = (solvent.liabilities / solvent.equity).corr(
        solvent.market_value - solvent.equity
    )
    assert table["r"][2008] == pytest.approx(r)
    assert list(table["Firms"]) == [7, 5]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.drop(columns="sales"), "lacks the columns sales"),
        (lambda f: f[:0], "no firms"),
        (lambda f: f.assign(assets=0), "positive"),
        (lambda f: f.assign(liabilities=-5), "negative"),
        (lambda f: f.assign(equity="much"), "numbers"),
        (lambda f: f.assign(failed=2), "1 or 0"),
        (lambda f: f.assign(failed=1), "two sound"),
        (lambda f: f.drop(columns="failed")[:3], "need 4"),
    ],
)
def test_unusable_statements_are_refused(firms, change, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(firms))


def test_the_seven_firms_worked_on_paper():
    score = pd.Series([-2, -1, 1, -1.5, 0, 2, 3])
    failed = pd.Series(np.arange(7) < 3)
    placed = method.count_placements(score, failed)
    assert method.error_rates(score, failed, -0.3) == pytest.approx((2 / 3, 1 / 4))
    assert method.error_rates(score, failed, 1.5) == pytest.approx((1, 1 / 2))
    assert list(placed) == pytest.approx([1, 3 / 4, 1 / 2, 1 / 3, 2 / 3, 1, 1])
    assert method.area(placed, failed) == pytest.approx((0.75, np.sqrt(5 / 108)))


def test_counting_and_ranking_give_the_same_placements(tied):
    counted, ranked = method.count_placements(*tied), method.placements(*tied)
    assert list(counted) == pytest.approx(list(ranked))


def test_polish_sales_over_assets_come_from_the_two_profit_ratios():
    file = pd.DataFrame(1.0, range(3), [f"Attr{k}" for k in range(1, 65)])
    file = file.assign(Attr1=[0.06, 0, 0.1], Attr23=[0.04, 0, 0.1], Attr36=2.0)
    file.loc[2, "Attr45"] = np.nan
    assert list(method.polish_ratios(file)["Sales / assets"]) == pytest.approx([1.5, 2])


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
@pytest.mark.parametrize(
    ("stem", "horizon"), [("5year", "One year"), ("1year", "Five years")]
)
def test_legaults_polish_auc_with_sales_found_from_gross_profit(stem, horizon):
    file = read_table(manifest.folder() / "bankruptcy" / f"{stem}.arff")
    x = method.polish_ratios(file)
    file = file.loc[x.index]
    turnover = (file.Attr18 / file.Attr19).replace([np.inf, -np.inf], np.nan)
    assert np.isclose(x["Sales / assets"], turnover, rtol=1e-3).mean() > 0.98
    # The column described as sales / assets is often the inverse of costs / sales.
    assert 0.35 < np.isclose(file.Attr9, 1 / file.Attr58, rtol=1e-3).mean() < 0.45
    z = 4.5913 * file.Attr10 + 4.508 * file.Attr11
    z += 0.3936 * turnover.fillna(file.Attr36)
    failed = file["class"].astype(int) == 1
    u = stats.mannwhitneyu(z[~failed], z[failed]).statistic
    recorded = original.recorded("capital-structure.poland")[horizon]["table"]
    auc = u / failed.sum() / (~failed).sum()
    assert auc == pytest.approx(recorded["AUC"]["Legault"], abs=0.001)


def test_the_answer_counts_the_flags_and_admits_a_small_sample(firms):
    answer = method.study(firms).answer
    assert "Of 8 firms" in answer and "flags 5 as in danger" in answer
    assert "all three flag 2." in answer
    assert "100% of the failed firms and 40% of the sound ones, though" in answer
    assert answer.endswith("is −0.47, from too few firms for a reliable test.")


def test_the_answer_follows_the_cutoffs_and_needs_only_one_firm(firms):
    bakery = firms[:1].drop(columns=["failed", "market_value"])
    answer = method.study(bakery, cutoffs=(1, 0, 0)).answer
    assert "Of 1 firm with" in answer and "flags 1 as" in answer
    assert answer.endswith("we cannot tell how often they err.")


def test_the_answer_on_the_american_firms_quotes_the_best_auc():
    american = method.rebuild(samples.load("bankruptcy"))
    report = method.study(american)
    name, best = max(report["assessment"].frame.iterrows(), key=lambda x: x[1]["AUC"])
    assert f"the {name} score ({best['AUC']:.2f})" in report.answer
    assert report.answer.endswith(f"{best['False alarms']:.0%} of the sound ones.")


@pytest.mark.parametrize(
    ("p_values", "verdict"),
    [
        ([0.04], "is 0.40, which is significant at 5%."),
        ([0.06], "is 0.40, which is not significant at 5%."),
        ([0.04, 0.02], "in 1 of 2 years, with the Bonferroni correction."),
    ],
)
def test_each_verdict_on_debt_and_value(p_values, verdict):
    table = pd.DataFrame({"Rank p": p_values, "Rank r": 0.4, "Firms": 30})
    assert method.value_answer(table).endswith(verdict)


def test_several_years_of_a_firm_are_told_apart(firms):
    years = pd.concat([firms.assign(year=2008), firms.assign(year=2009)])
    report = method.study(years.drop(columns="failed").assign(town="Opole"))
    assert list(report["scores"].frame.loc["Invented mill", "Year"]) == [2008, 2009]
    assert "Of 16 statements" in report.answer
    assert report["scores"].caption.endswith("Columns not used: town.")


def with_total(firms):
    total = firms.sum(numeric_only=True).to_frame().T.assign(firm="Sum", failed=0)
    return pd.concat([total, firms])


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (lambda f: f.assign(liabilities=f.assets), "do not add up to the assets"),
        (lambda f: f.assign(short_liabilities=f.assets * 2), "exceed all liabilities"),
        (lambda f: f.assign(current_assets=f.assets * 2), "exceed all assets"),
        (lambda f: f.assign(inventory=f.assets), "exceed the current assets"),
        (lambda f: f.assign(sales=f.sales * 1000), "over 50 times"),
        (lambda f: f.assign(ebit=f.ebit * 1000), "over three times"),
        (lambda f: f.assign(market_value=f.market_value / 1000), "all the shares"),
        (lambda f: f.rename(columns={"failed": "Failed"}), "rename it 'failed'"),
        (lambda f: f.assign(failed=1 - f.failed), "look healthier"),
        (lambda f: f.assign(assets=f.assets.mask(f.index == 0)), "for Invented bakery"),
        (lambda f: pd.concat([f, f]).drop(columns="failed"), "several rows"),
        (with_total, "The row Sum"),
    ],
)
def test_doubtful_statements_get_a_warning(firms, change, doubt):
    with pytest.warns(DataWarning, match=doubt):
        method.study(change(firms))
