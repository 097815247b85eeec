"""Every item's coming demand, whether it is known or comes from a record."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...kernels import Floats
from ...plans import Json
from ..arrays import Index, Items, Sizes, packed, unpacked
from .rates import RateModel
from .sizes import SizeModel

_PIVOT = float(special.logit(0.9))


class Correction(NamedTuple):
    """From a fill rate by the model to the one expected: a straight line in their log-odds."""

    shift: float = 0.0
    """What is added to the log-odds of a fill rate of 90%."""
    slope: float = 1.0

    def applied(self, fill_rate: Floats) -> Floats:
        """Correct fill rates."""
        odds = special.logit(np.clip(fill_rate, 0, 1)) - _PIVOT
        return np.asarray(special.expit(_PIVOT + self.shift + self.slope * odds))

    def undone(self, fill_rate: Floats) -> Floats:
        """Find the fill rates by the model that are corrected to these."""
        return Correction(-self.shift / self.slope, 1 / self.slope).applied(fill_rate)


class Forecast(NamedTuple):
    """The demand of several items."""

    rate: Floats
    """Expected issues per unit of time."""
    shape: Floats
    """Of the rate's gamma or beta distribution. It is infinite where the rate is known."""
    sizes: Sizes
    correction: Correction
    """For the items with a record."""
    weight: Floats
    """In the whole's fill rate. It is the rate, or 0 for an item that is not yet in use."""

    def corrected(self, fill_rate: Floats, item: Index) -> Floats:
        """Correct the fill rates of some items, except where the demand is known."""
        return np.where(np.isinf(self.shape[item]), fill_rate, self.correction.applied(fill_rate))


class DemandModel(NamedTuple):
    """All that was learnt from a storeroom's record."""

    rates: RateModel
    sizes: SizeModel
    correction: Correction = Correction()

    def to_json(self) -> Json:
        """Write the model for another step."""
        parts = self.rates._asdict(), self.sizes._asdict()
        return [*map(packed, parts), list(self.correction)]

    @classmethod
    def from_json(cls, written: Json) -> "DemandModel":
        """Read what `to_json` wrote."""
        rates, sizes, correction = written
        parts = RateModel(**unpacked([rates])), SizeModel(**unpacked([sizes]))
        return cls(*parts, Correction(*correction))


def forecast(items: Items, model: DemandModel | None) -> Forecast:
    """Forecast the items' demand. Only items that all have a known demand need no model."""
    is_known = items.is_known
    if model is None:
        shape = np.full(len(is_known), np.inf)
        return Forecast(items.known_rate, shape, items.known_sizes, Correction(), items.known_rate)
    rate, shape = model.rates.predict(items.record)
    sizes = model.sizes.predict(items.record, items.price)
    kept = ~is_known[sizes.item]
    joined = (np.concatenate([a[kept], b]) for a, b in zip(sizes, items.known_sizes, strict=True))
    rate, shape = np.where(is_known, items.known_rate, rate), np.where(is_known, np.inf, shape)
    weight = rate * items.record.was_in_use(items.record.length)
    return Forecast(rate, shape, Sizes._make(joined), model.correction, weight)
