"""Every kernel runs as plain Python too, so that it can be debugged.

Run as a script, this file computes the cases and notes which functions they reach.
"""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from ryzyko.paths import ROOT
from ryzyko.stats import arcd, garch, robust, ruin, sarima, svensson
from ryzyko.stats.quantile_regression import quantile_regression, simplex_regression


def noise(*shape):
    return np.random.default_rng(0).standard_t(6, shape)


def quantile_fits():
    x, y = noise(200, 4)[:, :3], noise(200, 4).sum(axis=1)
    return [fit(x, y, [0.2, 0.7]) for fit in (quantile_regression, simplex_regression)]


def garch_fit():
    shocks = noise(200) * np.repeat([1, 3, 1, 2], 50)
    model = garch.fit(shocks, "GJR", bound=5)
    return [model.loglik, garch.variances(model, shocks)]


def moving_density():
    skew, shape = [0.1, 0.1, -0.05, 0.02, 0.5], [0.3, 0.1, -0.1, 0.02, 0.4]
    p = np.array([*skew, *shape, 0.05, 0.05, 0.85, 0.08, 0.01])
    y, lags = noise(40), np.ones((40, 1))
    return [*arcd.evaluate(p, y, lags, False), *arcd.evaluate(p, y, lags, True)]


def robust_errors():
    y = noise(60)
    y[20], y[40:] = 15, y[40:] + 15
    filtered = robust.robust_filter(y, np.array([1, -0.5]), np.array([1, 0.3]), 1.0)
    return [*filtered, robust.tau_scale(y)]


def seasonal_residuals():
    ar, ma = np.array([0.5, 0.2]), np.array([0.1, 0.6])
    model = sarima.Sarima((1, 4), 4, ar, ma, 0 * ar, 0 * ma, 0.0)
    return [sarima.residuals(model, noise(80))]


def decay_times():
    t = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])
    slope_a, slope_b = (-np.expm1(-t / decay) * decay / t for decay in (1, 9))
    rates = 4 + slope_a - 3 * np.exp(-t) + 2 * (slope_b - np.exp(-t / 9))
    return [
        svensson.best_decays(t, rates, humps=1),
        svensson.best_decays(t, rates, start=[1.2, 8]),
    ]


def worst_losses():
    laws, rng = [(stats.expon(), stats.weibull_min(0.8))], np.random.default_rng(0)
    return [ruin.worst_losses(laws, [0, 0.5], [1, 5], rng, paths=30)]


CASES = [
    quantile_fits,
    garch_fit,
    moving_density,
    robust_errors,
    seasonal_residuals,
    decay_times,
    worst_losses,
]


def sources():
    paths = [*(ROOT / "lib").rglob("*.py"), *(ROOT / "chapters").rglob("*.md")]
    return {path: path.read_text(encoding="utf-8") for path in paths}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "results.pickle"
    variables = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, __file__, path], env=variables, check=True)
    return pickle.loads(path.read_bytes())


@pytest.mark.parametrize("case", CASES)
def test_plain_python_gives_the_compiled_result(case, plain):
    for ours, compiled in zip(plain["results"][case.__name__], case(), strict=True):
        # Python and numba may round powers and logarithms differently.
        np.testing.assert_allclose(ours, compiled, rtol=1e-7, atol=1e-12)


def test_the_cases_reach_every_kernel(plain):
    kernels = {
        (path.stem, name)
        for path, text in sources().items()
        for name in re.findall(r"@(?:\w+\.)*kernel\s+def (\w+)", text)
    }
    assert ("ruin", "_walk") in kernels
    assert kernels - plain["reached"] == set()


def test_nothing_is_compiled_where_that_search_would_miss_it():
    other_ways = re.compile(r"^\s*(import|from) numba|(=\s*|jit\.)kernel\(", re.M)
    found = [path.name for path, text in sources().items() if other_ways.search(text)]
    assert found == ["jit.py"]


if __name__ == "__main__":
    # Compiled code has no Python frames, so only a kernel run as Python is noted.
    codes = set()
    sys.settrace(lambda frame, *_: codes.add(frame.f_code))
    results = {case.__name__: case() for case in CASES}
    sys.settrace(None)
    reached = {(Path(code.co_filename).stem, code.co_name) for code in codes}
    Path(sys.argv[1]).write_bytes(
        pickle.dumps({"results": results, "reached": reached})
    )
