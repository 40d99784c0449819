"""Every table written in these tests is invented."""

import numpy as np
import pandas as pd
import pytest

import ryzyko


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def write(content, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding) if type(content) is str else content)
        return path

    return write


@pytest.fixture
def prices(save):
    return lambda content, **options: ryzyko.read_prices(save(content), **options)


@pytest.fixture
def table(save):
    return lambda content, **options: ryzyko.read_table(save(content), **options)


@pytest.fixture
def holds():
    """Assert a frame's dates, and its columns with their order and values."""

    def check(frame, dates, columns):
        assert frame.index.tolist() == list(map(pd.Timestamp, dates))
        assert list(frame) == list(columns)
        np.testing.assert_array_equal(frame.T, list(columns.values()))

    return check
