"""Every item's coming demand, whether it is known or comes from a record."""

from typing import NamedTuple

import numpy as np

from ...kernels import Floats
from ...plans import Json
from ..arrays import Items, Sizes, packed, unpacked
from .correction import Correction, CorrectionModel, traits_of
from .rates import RateModel
from .sizes import SizeModel


class Forecast(NamedTuple):
    """The demand of several items."""

    rate: Floats
    """Expected issues per unit of time."""
    shape: Floats
    """Of the rate's gamma or beta distribution. It is infinite where the rate is known."""
    sizes: Sizes
    correction: Correction
    weight: Floats
    """In the whole's fill rate. It is the rate, or 0 for an item that is not yet in use."""


class DemandModel(NamedTuple):
    """All that was learnt from a storeroom's record."""

    rates: RateModel
    sizes: SizeModel
    correction: CorrectionModel | None = None

    def to_json(self) -> Json:
        """Write a model with a correction for another step."""
        return [packed(part._asdict()) for part in self if part]

    @classmethod
    def from_json(cls, written: Json) -> "DemandModel":
        """Read what `to_json` wrote."""
        rates, sizes, correction = (unpacked([part]) for part in written)
        return cls(RateModel(**rates), SizeModel(**sizes), CorrectionModel(**correction))


def forecast(items: Items, model: DemandModel | None) -> Forecast:
    """Forecast the items' demand. Only items that all have a known demand need no model."""
    is_known, record = items.is_known, items.record
    correction = Correction(np.zeros(len(is_known)), np.ones(len(is_known)))
    if model is None:
        shape = np.full(len(is_known), np.inf)
        return Forecast(items.known_rate, shape, items.known_sizes, correction, items.known_rate)
    rate, shape = model.rates.predict(record)
    sizes = model.sizes.predict(record, items.price)
    if model.correction:
        learnt = model.correction.predict(traits_of(items, rate, sizes))
        correction = Correction._make(np.where(is_known, correction, learnt))
    kept = ~is_known[sizes.item]
    joined = (np.concatenate([a[kept], b]) for a, b in zip(sizes, items.known_sizes, strict=True))
    rate, shape = np.where(is_known, items.known_rate, rate), np.where(is_known, np.inf, shape)
    weight = rate * record.was_in_use(record.length)
    return Forecast(rate, shape, Sizes._make(joined), correction, weight)
