"""Comparing simulated numbers with true ones."""

import math

import pytest
from scipy import stats


def assert_near(result, name, expected, its_half_width=0.0):
    """Allow four standard errors."""
    half_width = math.hypot(getattr(result.half_widths, name), its_half_width)
    assert getattr(result.measures, name) == pytest.approx(expected, abs=2 * half_width), name


def errors_in_half_widths(result, exact):
    """Yield (name, error) for all that is random, and check that the rest is exact."""
    doubted = measures_in(result, "rarely_seen", "few_outages")
    yield "cost", abs(result.cost - exact.cost) / max(result.cost_half_width, 1e-9)
    for name, widths in result.half_widths:
        if name in doubted:
            continue
        found = [getattr(result.measures, name), getattr(exact.measures, name), widths]
        for value, truth, width in zip(*found, strict=True) if type(widths) is list else [found]:
            if width is not None and width > 1e-12:
                yield name, abs(value - truth) / width
            elif width is not None:
                assert value == pytest.approx(truth, abs=1e-9), name


def assert_covered(errors):
    """Check that 95% of the errors, in half-widths, are at most 1."""
    covered = sum(error <= 1 for error in errors)
    assert stats.binomtest(covered, len(errors), 0.95).pvalue > 1e-3, (covered, len(errors))
    assert max(errors) < 2.5


def said(result, code):
    """Give the values of the first warning with a code, if there is one."""
    return next((warning.values for warning in result.warnings if warning.code == code), None)


def measures_in(result, *codes):
    return {name for w in result.warnings if w.code in codes for name in w.values["measures"]}
