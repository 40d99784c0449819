import numpy as np
import pytest
from scipy import stats

from ryzyko import InputError
from ryzyko.stats import ruin
from ryzyko.stats.copulas import clayton_partner, clayton_theta

LAWS = [
    (stats.expon(), stats.weibull_min(0.8)),
    (stats.lognorm(1), stats.weibull_min(10)),
    (stats.gamma(2), stats.lomax(4)),
]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(ruin, "BLOCK", 16_000)


def by_hand(events, laws, tau, rates):
    """The worst losses of one block, each path summed on its own."""
    stream = np.searchsorted(np.cumsum(rates) / sum(rates), events.picks / 2**32)
    first = np.exp(-events.scores)
    second = first.copy()
    second[stream == 2] = clayton_partner(
        first[stream == 2], np.exp(-events.extra), clayton_theta(tau)
    )
    sizes = np.array(
        [laws[0].ppf(first) * (stream != 1), laws[1].ppf(second) * (stream != 0)]
    )
    premiums = [[1.1 * (rates[i] + rates[2]) * laws[i].mean()] for i in (0, 1)]
    for path in range(events.paths):
        since = (events.times - path * events.limits[-1]) / sum(rates)
        found = []
        for horizon in (1, 30):
            inside = (since > 0) & (since <= horizon)
            loss = sizes[:, inside].cumsum(axis=1) - premiums * since[inside]
            found.append([loss.max(initial=0), loss.sum(axis=0).max(initial=0)])
        yield np.transpose(found)


@pytest.mark.parametrize("rates", [(0.5, 2, 1), (0, 0, 3), (2, 1, 0)])
def test_each_path_is_that_of_a_plain_computation(rates):
    # The paths fill two blocks.
    taus, paths = [0, 0.1, 0.9, 0.999, 0.5], 300
    ours = ruin.worst_losses(
        LAWS,
        taus,
        [1, 30],
        np.random.default_rng(0),
        rates=rates,
        loading=0.1,
        paths=paths,
    )
    for k, j in [(0, 0), (0, 1), (0, 2), (1, 3), (1, 4), (2, 2), (2, 4)]:
        blocks = ruin.draw_events(rates, [1, 30], paths, np.random.default_rng(0))
        plain = [x for block in blocks for x in by_hand(block, LAWS[k], taus[j], rates)]
        # The result is stored in single precision.
        assert ours[k, j] == pytest.approx(np.stack(plain, axis=-1), rel=1e-6)


@pytest.mark.parametrize(("mean", "paths"), [(0.5, 50_000), (60, 5000), (5000, 400)])
def test_counts_are_poisson_across_blocks(mean, paths):
    blocks = ruin.draw_events((1, 0, 1), [mean / 2], paths, np.random.default_rng(1))
    counts = np.concatenate(
        [np.bincount((b.times / mean).astype(int), minlength=b.paths) for b in blocks]
    )
    assert len(counts) == paths
    assert counts.mean() == pytest.approx(mean, abs=4 * np.sqrt(mean / paths))
    assert counts.var() == pytest.approx(mean, rel=4 * np.sqrt((2 + 1 / mean) / paths))


def test_a_scenario_has_the_same_paths_whatever_runs_beside_it():
    def run(laws, taus):
        return ruin.worst_losses(laws, taus, [30], np.random.default_rng(4), paths=300)

    assert np.array_equal(run(LAWS, [0, 0.5])[2, 1], run(LAWS[2:], [0.5])[0, 0])


@pytest.mark.parametrize("rates", [(1, 0, 0), (0, 1, 0)])
def test_a_class_without_claims_adds_nothing_to_the_sum(rates):
    rng = np.random.default_rng(5)
    worst = ruin.worst_losses(LAWS, [0.5], [30], rng, rates=rates, paths=50)
    assert worst.any()
    assert np.array_equal(worst[:, :, 0], worst[:, :, 1])


def test_a_horizon_without_events_brings_no_loss():
    worst = ruin.worst_losses(LAWS, [0.5], [1e-12], np.random.default_rng(2), paths=9)
    assert not worst.any()


def test_a_long_path_keeps_its_digits():
    rates, laws = (4000, 4000, 4000), LAWS[0]
    ours = ruin.worst_losses(
        [laws],
        [0.5],
        [1, 30],
        np.random.default_rng(3),
        rates=rates,
        loading=0.1,
        paths=2,
    )
    blocks = ruin.draw_events(rates, [1, 30], 2, np.random.default_rng(3))
    plain = [x for block in blocks for x in by_hand(block, laws, 0.5, rates)]
    assert ours[0, 0] == pytest.approx(np.stack(plain, axis=-1), rel=1e-6)


def test_a_loss_equal_to_the_capital_is_not_ruin():
    worst = np.array([[0, 1, 2, 3]], np.float32)
    assert ruin.ruin_probabilities(worst, [0, 2]).tolist() == [[0.75, 0.25]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"rates": (0, 0, 0)}, "rates"),
        ({"horizons": [5, 2]}, "increasing"),
        ({"taus": [1]}, "tau"),
        ({"paths": 0}, "one path"),
        ({"laws": []}, "pairs"),
        ({"laws": [(stats.pareto(1), stats.expon())]}, "finite mean"),
    ],
)
def test_bad_settings_are_refused(change, cause):
    settings = {"laws": LAWS, "taus": [0.5], "horizons": [5]} | change
    with pytest.raises(InputError, match=cause):
        ruin.worst_losses(rng=np.random.default_rng(0), **settings)
