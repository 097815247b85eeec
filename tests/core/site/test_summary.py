"""The half-widths of many measures at once."""

import numpy as np
import pytest

from sparewise.core.montecarlo.intervals import estimate, estimate_columns


def test_each_column_gets_the_estimate_that_it_would_get_alone():
    amounts, per = np.random.default_rng(0).lognormal(0, 2, (2, 30, 6))
    amounts[:, 0] = 0
    amounts[:, 1] = per[:, 1] = 0
    amounts[1:, 2] = per[1:, 2] = 0
    amounts[3:, 3] = per[3:, 3] = 0
    alone = np.array(list(map(estimate, amounts.T, per.T))).T
    assert estimate_columns(amounts, per) == pytest.approx(alone, nan_ok=True)
