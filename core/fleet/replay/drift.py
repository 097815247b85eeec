"""How the level of a short series may have drifted, and where it may go next.

The series is a level plus noise. The level is constant, or a random walk, or a straight line, and
each of these, with each size of noise, is weighed by how well it explains the series: Bayesian
averaging over Gaussian processes. A steady series so gets almost no drift.
"""

from itertools import product

import numpy as np

from ...kernels import Floats

_KINDS_OF_DRIFT = {
    (0.0, 0.0): 0.5,
    (0.2, 0.0): 0.15,
    (0.4, 0.0): 0.1,
    (0.8, 0.0): 0.07,
    (1.6, 0.0): 0.03,
    (0.0, 0.5): 0.15,
}
"""The prior chance of each standard deviation of a walk and of a line, over the series' length.
The series are logarithms, so 0.4 is a factor of 1.5."""

_LARGEST_COMING_WALK = 0.4
"""A faster walk is how a single step shows, and one step does not foretell another."""

_NOISES = (0.0, 0.1, 0.2, 0.4, 0.8)
"""The standard deviations, all as likely, of the noise beyond that of sampling."""

_VARIANCE_OF_START = 25.0


def draw_levels(
    series: Floats, variances: Floats, count: int, generator: np.random.Generator
) -> Floats:
    """Draw paths of the level, a row for each: over the series, and then as far again.

    `variances` are those that sampling alone gives the entries of the series.
    """
    size, centred = len(series), series - series.mean()
    times = (np.arange(2 * size) + 0.5) / size
    shared = np.minimum.outer(times, times)
    log_weights, posteriors = [], []
    for ((walk, line), chance), noise in product(_KINDS_OF_DRIFT.items(), _NOISES):
        prior = _VARIANCE_OF_START + line**2 * np.outer(times, times)
        prior += walk**2 * shared.clip(0, 1)
        prior += min(walk, _LARGEST_COMING_WALK) ** 2 * (shared - 1).clip(0)
        seen = prior[:size, :size] + np.diag(variances + noise**2)
        gain = np.linalg.solve(seen, prior[:size]).T
        misfit = centred @ np.linalg.solve(seen, centred) + np.linalg.slogdet(seen)[1]
        log_weights.append(np.log(chance) - misfit / 2)
        posteriors.append((gain @ centred, prior - gain @ prior[:size] + 1e-9 * np.eye(2 * size)))
    weights = np.exp(log_weights - np.max(log_weights))
    counts = np.diff(np.round(np.cumsum(weights) / weights.sum() * count), prepend=0).astype(int)
    paths = [
        generator.multivariate_normal(mean, covariance, draws, method="cholesky")
        for (mean, covariance), draws in zip(posteriors, counts, strict=True)
    ]
    return generator.permutation(np.concatenate(paths))
