import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import claims, paper
from ryzyko.data import original
from ryzyko.source.chapters import numbers

method = paper("fifteen-years-later")


def test_every_retest_is_gathered_under_its_chapters_number():
    recorded = {p.name.split(".")[0] for p in original.RECORDED.glob("*.later.json")}
    assert {slug: number for slug, (number, _) in method.FINDINGS.items()} == {
        slug: numbers()[slug] for slug in recorded
    }
    results = method.gather()
    assert (len(recorded), len(results)) == (14, 24)
    assert (results["cases then"] > 0).all()


def test_the_lessons_rule_is_the_one_that_the_chapters_use():
    for n in range(1, 40):
        for x in range(n + 1):
            assert method.outcome(x, n) == claims.outcome(x, n)


def test_the_best_is_chosen_in_one_window_and_tested_in_the_next():
    means = pd.DataFrame({"a": [3.0, 0.0, 5.0], "b": [1.0, 4.0, 3.0]})
    assert method.chosen_then_tested(means).to_numpy().tolist() == [[1, -2], [2, -1]]


@pytest.mark.parametrize("rho", [0.0, 0.1, 0.4])
def test_the_effective_size_gives_the_variance_of_a_correlated_count(rho):
    chances, share = method.count_chances(30, rho), np.arange(31) / 30
    variance = chances @ (share - 0.5) ** 2
    assert variance == pytest.approx(0.25 / method.effective_cases(30, rho))


def test_a_company_that_recovers_has_still_been_removed():
    paths = np.log([[0.1, 20.0], [0.5, 0.5], [0.5, 0.3]])
    assert method.survivors(paths, 0.2).tolist() == [False, True, False]


def test_the_chance_to_pass_is_that_of_one_to_five_exceedances():
    law = stats.binom(200, 0.02)
    expected = law.cdf(5) - law.cdf(0)
    assert method.chance_to_pass(200, 0.01, 0.02) == pytest.approx(expected)
