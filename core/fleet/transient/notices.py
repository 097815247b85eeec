"""Warnings that only an answer over time can have."""

from collections.abc import Iterator

from ...records import Notice
from ..model.fleet import Fleet
from ..model.notices import no_effect


def unused_sample_sizes(fleet: Fleet) -> Iterator[Notice]:
    """Say that the curves take the rates as known."""
    for name, block in ("failure", fleet.failure), ("repair", fleet.repair):
        if block.sample_size is not None:
            yield no_effect(f"{name}.sample_size", "the curves are those of the stated rates")
