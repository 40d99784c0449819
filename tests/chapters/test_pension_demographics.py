from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.cluster import hierarchy

from ryzyko import DataWarning, InputError, paper, read_table
from ryzyko.cli import main
from ryzyko.data import printed

method = paper("pension-demographics")
SHARES = printed.load("pension-demographics", "table-3")
INDICES = printed.load("pension-demographics", "table-2")


@pytest.fixture
def counts():
    rng = np.random.default_rng(0)
    types = np.array([[0.6, 0.3, 0.1], [0.1, 0.3, 0.6], [0.2, 0.7, 0.1]])
    rows = [rng.multinomial(2000 * (i + 1), types[i % 3]) for i in range(9)]
    return pd.DataFrame(rows, pd.Index(list("abcdefghi"), name="fund")).reset_index()


def test_growth_recovers_a_constant_rate():
    assert method.growth_rate(100, 100 * 1.03**7, 8) == pytest.approx(0.03)


def test_sex_shares_invert_the_ratio():
    assert method.sex_shares(method.per_hundred(3, 2)) == pytest.approx((0.6, 0.4))


def test_bounds_hold_the_true_shares_of_a_rounded_table():
    counts = pd.DataFrame(np.random.default_rng(1).integers(100, 9000, (14, 9)))
    shares = counts.div(counts.sum(axis=1), axis=0)
    truth = counts.sum() / counts.sum().sum()
    indices = method.selectivity(shares, truth)
    low, high = method.implied_overall(shares.round(3), indices.round(2)).T.to_numpy()
    assert truth.between(low, high).all()
    alone = method.implied_overall(shares[:1].round(3), indices[:1].round(2))
    assert (high - low < np.ptp(alone.to_numpy(), axis=1)).all()


@pytest.mark.parametrize("linkage", method.LINKAGES)
def test_plain_algorithm_is_scipys(linkage):
    points = np.random.default_rng(2).normal(size=(12, 3))
    heights = [height for height, _ in method.merges(points, linkage)]
    assert heights == pytest.approx(hierarchy.linkage(points, linkage)[:, 2])


def test_rand_index_is_one_for_a_relabelling_and_zero_on_average():
    first, second = [1, 1, 1, 2, 2, 3], [1, 1, 2, 2, 3, 3]
    assert method.adjusted_rand(first, [7, 7, 7, 0, 0, 4]) == 1
    shuffled = [method.adjusted_rand(first, x) for x in set(permutations(second))]
    assert np.mean(shuffled) == pytest.approx(0, abs=1e-12)


def test_study_recovers_planted_types(counts):
    report = method.study(counts, clusters=3)
    assert (report["clusters"].frame.T == [1, 2, 3] * 3).all(axis=None)
    assert (report["stability"].frame == 1).all(axis=None)
    sizes = counts.iloc[:, 1:].sum(axis=1).to_numpy()
    assert sizes @ report["selectivity"].frame.to_numpy() == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("linkage", ["complete", "ward"])
def test_other_linkages_mix_the_printed_clusters_without_scipy(linkage):
    history = method.merges(SHARES.to_numpy(), linkage)[:-3]
    groups = [set(SHARES.index[rows]) for _, rows in history]
    assert any({"AXA", "ING", "Amplico", "Generali"} <= group for group in groups)
    assert not any({"AXA", "Aegon"} <= group for group in groups)


def test_age_effects_above_twenty_show_in_table_3_alone():
    # Whatever the market's share, one of two funds must be this far from it.
    most, least = SHARES["21–25"].max(), SHARES["21–25"].min()
    assert (most - least) / (most + least) > 0.45


def test_nordeas_young_surplus_shows_in_table_2():
    # Allianz's row gives the two groups' relative sizes most precisely.
    sizes = (SHARES.loc["Allianz"] / (1 + INDICES.loc["Allianz"])).iloc[:2]
    assert np.average(INDICES.loc["Nordea"].iloc[:2], weights=sizes) > 0.15


def test_unusable_tables_are_refused(counts):
    for data, options, cause in [
        (counts[:2], {}, "rows"),
        (counts, {"clusters": 9}, "clusters"),
        (counts, {"linkage": "median"}, "linkage"),
        (counts.assign(fund="a"), {}, "own name"),
        (counts.assign(extra=-1), {}, "negative"),
        (counts.assign(extra="x"), {}, "numbers"),
        (counts[["fund"]].assign(a=1, b=2), {}, "1 different"),
    ]:
        with pytest.raises(InputError, match=cause):
            method.study(data, **options)


def test_a_partition_that_hangs_on_a_near_tie_is_not_stable():
    # The middle point is as near to one end as to the other, to within the rounding.
    points, rng = np.array([[0], [0.5], [1.0001]]), np.random.default_rng(3)
    found = method.stability(points, "average", 2, 0.01, rng)
    assert found["Survives rounding"] == pytest.approx(0.5, abs=0.12)  # four errors


def test_the_lessons_four_funds():
    points = np.array([[10.0], [14], [20], [27]])
    assert [height for height, _ in method.merges(points, "average")] == [4, 7, 11.5]
    assert method.together([1, 1, 1, 2]).tolist() == [1, 1, 0, 1, 0, 0]
    assert method.adjusted_rand([1, 1, 2, 2], [1, 1, 1, 2]) == pytest.approx(0)


def test_matches_ignore_the_numbers_of_the_clusters():
    tables = np.array([[0, 1, 9], [9, 8, 0], [0, 8, 9], [5, 6, 0]], float)[..., None]
    assert method.share_of_matches(tables, "average", np.array([7, 7, 3])) == 0.75


def test_rounding_can_give_ward_the_printed_clusters_without_scipy():
    older = {"Aegon", "Aviva", "AXA", "ING", "Bankowy", "PZU"}
    younger = set(SHARES.index) - older - {"Allianz", "Polsat"}

    def is_printed(table):
        history = method.merges(table, "ward")[:-3]
        groups = [set(SHARES.index[rows]) for _, rows in history]
        return older in groups and younger in groups

    errors = np.random.default_rng(4).uniform(-0.0005, 0.0005, (20, 14, 9))
    assert {is_printed(table) for table in SHARES.to_numpy() + errors} == {True, False}


def with_total_row(counts, name):
    total = pd.DataFrame([{"fund": name, **counts.iloc[:, 1:].sum()}])
    return pd.concat([total, counts], ignore_index=True)


def with_total_column(counts, name):
    return counts.assign(**{name: counts.iloc[:, 1:].sum(axis=1)})


@pytest.mark.parametrize(
    ("spoil", "left_out"),
    [
        (lambda c: with_total_column(c, "Ogółem"), "column Ogółem"),
        (lambda c: with_total_column(c, "Members"), "column Members"),
        (lambda c: c.assign(N=c.iloc[:, 1:].sum(axis=1) + 1), "column N"),
        (lambda c: c.assign(Razem=1.2 * c.iloc[:, 1:].sum(axis=1)), "column Razem"),
        (lambda c: with_total_row(c, "Polska"), "row Polska"),
        (lambda c: with_total_row(c, None), "row without a name"),
        (lambda c: with_total_row(with_total_column(c, "X"), "Y"), "column X|row Y"),
        (lambda c: c.assign(stan=2009), "column stan"),
        (lambda c: c.assign(Rok=[1999] * 8 + [2001]), "column Rok"),
        (lambda c: c.assign(fund_id=np.arange(9) ** 2), "column fund_id"),
        (lambda c: c.assign(place=range(1, 10)), "column place"),
        (lambda c: c.rename_axis("Lp.").reset_index(), "column Lp."),
    ],
)
def test_totals_years_and_labels_are_left_out(counts, spoil, left_out):
    with pytest.warns(DataWarning, match=f"({left_out}) .* left out"):
        found = method.read_counts(spoil(counts))
    pd.testing.assert_frame_equal(found, method.read_counts(counts))


@pytest.mark.parametrize(
    ("spoil", "doubt"),
    [
        (lambda c: c.assign(older=c[1] + c[2]), "column older is the sum"),
        (lambda c: pd.concat([with_total_row(c[:3], "N"), c[3:]]), "row N is the sum"),
        (lambda c: c.assign(opened=[1999] * 8 + [2001]), "If it is a year"),
        (lambda c: c.drop(columns="fund"), "taken as the rows' names"),
        (lambda c: SHARES.reset_index(), "look like shares"),
    ],
)
def test_a_doubtful_table_brings_a_warning(counts, spoil, doubt):
    with pytest.warns(DataWarning, match=doubt):
        method.read_counts(spoil(counts))


def test_names_may_be_the_index_and_may_resemble_totals(counts, recwarn):
    table = counts.set_index("fund").set_axis(
        ["1 rok", "20-29 years", "All others"], axis=1
    )
    table = table.rename({"a": "Total Return", "i": "Allianz"})
    assert (method.read_counts(table) == table).all(axis=None)
    assert not recwarn


def test_the_command_takes_no_total_for_an_age_band(counts, tmp_path):
    table = with_total_column(counts, "Ogółem")
    table.columns = ["OFE", "do 30", "31-45", "46+", "Ogółem"]
    table.to_csv(tmp_path / "ofe.csv", sep=";", index=False)
    files = [str(tmp_path / "ofe.csv"), f"--out={tmp_path / 'out'}"]
    assert not main(["apply", "pension-demographics", *files])
    found = read_table(tmp_path / "out" / "selectivity.csv")
    assert list(found)[1:] == ["do 30", "31-45", "46+"]


def test_the_answer_says_how_firm_the_clusters_are(counts):
    gradual = pd.DataFrame({"young": np.arange(10, 100, 10)}, list("abcdefghi"))
    gradual["old"] = 200 - gradual["young"]
    firm, loose = (method.study(t, clusters=3).answer for t in (counts, gradual))
    assert "9 rows into 3 clusters, of which the largest has 3" in firm
    assert "3 of the 3 other linkages, after 9 of 9 removals" in firm
    assert "they are firm" in firm and "boundaries depend" in loose
    table = counts.set_index("fund")
    ratio = table[2] / table.sum(axis=1) / (table[2].sum() / table.sum().sum())
    assert f"{ratio.idxmax()} for “2”, with {ratio.max():.2f} times" in firm
