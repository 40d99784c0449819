import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import DataWarning, InputError, paper, progress
from ryzyko.stats import ruin

method = paper("two-class-ruin")
WILD = [stats.weibull_min(0.8)] * 2


def four_errors(chance, paths):
    return 4 * np.sqrt(chance * (1 - chance) / paths)


@pytest.mark.parametrize("tau", [0.1, 0.5, 0.9])
def test_shocks_have_their_tau_and_their_margins(tau):
    laws = method.LAWS["Heavy"]
    pair = method.shock_sizes(laws, tau, np.random.default_rng(0).random((2, 20_000)))
    # The standard error of the sample's tau is at most 0.005.
    assert stats.kendalltau(*pair).statistic == pytest.approx(tau, abs=0.015)
    for sizes, law in zip(pair, laws, strict=True):
        assert stats.kstest(sizes, law.cdf).pvalue > 0.001


def test_one_path_by_hand():
    times = np.array([[1.0, 2.0, np.inf]])
    sizes = np.array([[[4.0, 0.0, 9.0]], [[0.0, 6.0, 9.0]]])
    # Class 1 is down 3 and then 2; class 2 is up 2 and then down 2.
    assert method.worst_loss(times, sizes, np.array([1, 2])).tolist() == [[3], [4]]


def test_plain_loop_on_paths_by_hand():
    times, sizes = np.array([1.0, 2.0]), np.array([[4.0, 0.0], [0.0, 6.0]])
    assert method.path_losses(times, sizes, np.array([1, 2])) == (3, 4)
    assert method.path_losses(times, sizes, np.array([9, 9])) == (0, 0)


def test_a_drawn_path_has_three_equal_streams():
    rng = np.random.default_rng(6)
    times, sizes = method.draw_path(WILD, 0.5, 10_000, rng)
    assert (np.diff([0, *times, 10_000]) > 0).all()
    first, second = sizes > 0
    # Each count is Poisson, with a standard deviation of 100.
    for stream in (first & ~second, ~first & second, first & second):
        assert stream.sum() == pytest.approx(10_000, abs=400)
    tau = stats.kendalltau(*sizes[:, first & second]).statistic
    assert tau == pytest.approx(0.5, abs=0.02)


def test_panjer_matches_a_sum_of_poisson_counts():
    # Events that cost one step and events that cost two come independently.
    ones, twos = stats.poisson.pmf(np.arange(12), 2 * 0.5), np.zeros(12)
    twos[::2] = stats.poisson.pmf(np.arange(6), 2 * 0.3)
    q = method.tick_costs(np.array([0.2, 0.5, 0.3]), 2, 12)
    assert q == pytest.approx(np.convolve(ones, twos)[:12])


@pytest.mark.parametrize("u", [2, 5, 15])
def test_plain_recursion_matches_the_exact_formula_and_the_fast_one(u):
    masses = np.diff(stats.expon.cdf(np.arange(-0.05, 30, 0.1)))
    plain = method.ruin_by_recursion(masses, 3, 0.05, 5, u)
    exact = method.exponential_ruin(u, 5, 3, 0.05)
    assert plain == pytest.approx(exact, abs=0.1**2 / 12)
    assert plain == pytest.approx(method.classical_ruin(masses, 3, 0.05, 5)[10 * u])


def test_a_single_class_matches_the_exact_formula():
    rng = np.random.default_rng(1)
    times = method.arrival_times(3, 4, 30_000, rng)
    sizes = method.claim_sizes([stats.expon()] * 2, 0.9, times.shape, rng)
    alone = method.worst_loss(times, sizes[:1], np.array([2.1]))[0]
    exact = method.exponential_ruin(3, 4, 2, 0.05)
    assert np.mean(alone > 3) == pytest.approx(exact, abs=four_errors(exact, 30_000))


@pytest.mark.parametrize("horizon", [0.5, 5, 20])
def test_recursion_matches_the_exact_formula(horizon):
    masses = np.diff(stats.expon.cdf(np.arange(-0.05, 30, 0.1)))
    curve = method.classical_ruin(masses, 3, 0.05, horizon)
    exact = [method.exponential_ruin(u, horizon, 3, 0.05) for u in (2, 5, 15)]
    # The grid's error is of the order of its step squared, over twelve.
    assert curve[[20, 50, 150]] == pytest.approx(exact, abs=0.1**2 / 12)


def test_kernel_and_recursion_agree_where_the_copula_matters():
    worst = ruin.worst_losses([WILD], [0.1, 0.9], [10], np.random.default_rng(2))
    simulated = (worst[0, :, 1, 0] > 15).mean(axis=1)
    exact = [
        method.classical_ruin(method.mixture(WILD, tau), 3, 0.05, 10)[150]
        for tau in (0.1, 0.9)
    ]
    error = four_errors(exact[1], 100_000)
    assert simulated == pytest.approx(exact, abs=error)
    assert exact[1] - exact[0] > 4 * error


@pytest.fixture
def losses():
    rng = np.random.default_rng(3)
    sizes = rng.exponential(size=400)
    return pd.DataFrame({"a": sizes, "b": sizes * (rng.random(400) < 0.7)})


@pytest.fixture
def events(losses):
    """Invented events, some of which spare the first class and some the second."""
    return losses.assign(a=losses["a"].mask(losses["b"].between(0.01, 0.2), 0))


def test_resampling_recovers_perfect_dependence(losses):
    rng = np.random.default_rng(4)
    worst = method.resampled_losses(
        losses.to_numpy().T, [0, 0.9999], 20, 0.05, 4000, rng
    )
    observed, independent, bound = worst[:, 1].mean(axis=1)
    assert bound == pytest.approx(observed, rel=0.005)
    assert independent < 0.95 * observed


def test_study_does_not_depend_on_the_currency(events):
    small, large = (
        method.study(events * unit, events=10, paths=500)["ruin"].frame.drop(
            columns="u"
        )
        for unit in (1, 2**20)
    )
    pd.testing.assert_frame_equal(small, large)


def test_unusable_losses_are_refused(losses):
    for data, cause in [
        (losses[["a"]], "two columns"),
        (-losses, "negative"),
        (losses[:5], "need 10"),
        (losses.assign(b=1.0), "same"),
        (losses.assign(c=losses["a"]), r"3 \(a, b and c\); choose two"),
        (losses.assign(b=range(1, 401)), "we take b for labels"),
        (losses[["a"]].assign(Year=[2020, 2021] * 200), "we take Year for labels"),
        (losses.mask(losses == 0), "write 0 where a class was spared"),
    ]:
        with pytest.raises(InputError, match=cause):
            method.study(data)


def test_resampled_sum_is_that_of_the_recursion():
    losses = np.array([[1.0, 0, 1, 4], [0, 2, 1, 3]])
    worst = method.resampled_losses(
        losses, [0], 10, 0.2, 40_000, np.random.default_rng(5)
    )
    totals = {0: [1, 1, 2, 2, 2, 2, 7, 7], 1: [1, 1, 2, 2, 2, 4, 5, 7]}
    for scenario, sizes in totals.items():
        exact = method.classical_ruin(np.bincount(sizes) / 8, 10, 0.2, 1, h=1)[12]
        assert np.mean(worst[scenario, 1] > 12) == pytest.approx(
            exact, abs=four_errors(exact, 40_000)
        )


def test_paired_effect_counts_only_the_paths_that_change():
    found = method.paired_effect(np.array([0, 0, 2, 2]), np.array([0, 2, 2, 2]), 1)
    assert found == pytest.approx({"effect": 1 / 4, "error": np.sqrt(3 / 16 / 4)})


def test_the_answer_quotes_the_table(events):
    report = method.study(events, events=10, loading=0.125, paths=4000)
    line = report["ruin"].frame.loc["The sum", "3 SD"]
    u = 3 * np.sqrt(10 * ((events["a"] + events["b"]) ** 2).mean())
    assert line["u"] == pytest.approx(u)
    assert f"capital of {u:.3g} and a loading of 12.5%" in report.answer
    assert f"a and b is ruined in {line['Observed']:.2%}" in report.answer
    assert f"would be {line['Independent']:.2%}" in report.answer


@pytest.mark.parametrize(
    ("observed", "independent", "verdict"),
    [
        (40, 10, "raises"),
        (10, 40, "lowers"),
        (12, 10, "no effect"),
        (0, 0, "no effect"),
    ],
)
def test_the_verdict_follows_the_paired_paths(observed, independent, verdict):
    worst = {
        name: np.tile(4.0 * (np.arange(1000) < ruined), (2, 1))
        for name, ruined in {"Observed": observed, "Independent": independent}.items()
    }
    answer = method.ruin_answer(worst, 1, ["a", "b"], 1, 0.05)
    assert verdict in answer and "1 expected loss event." in answer
    assert len(answer.split()) <= 90


def test_columns_that_label_the_events_are_left_out(events):
    labelled = events.assign(row=range(400), claim_id=7 * np.arange(400))
    plain, found = (method.study(x, events=5, paths=200) for x in (events, labelled))
    pd.testing.assert_frame_equal(plain["ruin"].frame, found["ruin"].frame)
    assert "insurer of a and b" in found.answer


def test_a_total_another_unit_and_a_loading_in_percent_are_doubted(events):
    for data, loading, doubt in [
        (events.assign(b=events.sum(axis=1)), 0.05, "b is never less than a"),
        (events.assign(b=1000 * events["b"]), 0.05, "same unit"),
        (events, 5, "For 5%, write 0.05"),
    ]:
        with pytest.warns(DataWarning, match=doubt):
            method.study(data, events=5, loading=loading, paths=200)
    assert not method.doubts(events.to_numpy().T, ["a", "b"], 0.05)


def test_the_report_says_that_clayton_cannot_fit_a_negative_tau():
    rank = np.random.default_rng(7).random(50)
    report = method.study(pd.DataFrame({"a": rank, "b": 1 - rank}), events=5, paths=200)
    assert "τ = -1.00, but Fitted Clayton can only use 0." in report["ruin"].caption


def test_a_long_run_counts_its_batches(events, monkeypatch):
    seen, simulate = [], method.resampled_losses

    def watched(*arguments):
        seen.extend(progress._places)
        return simulate(*arguments)

    monkeypatch.setattr(method, "resampled_losses", watched)
    method.study(events, events=1000, paths=250)
    assert seen == [f"batch of paths {n} of 3" for n in (1, 2, 3)]
