"""The three methods: which fleets each one takes, and the distribution that it gives."""

from collections.abc import Iterator
from typing import Literal, TypeAlias, get_args

from ...errors import InvalidInputError
from ...kernels import Floats
from ..model.chain import Chain
from ..model.fleet import Fleet
from .published import published_distribution
from .refined import refined_distribution

DiffusionMethod: TypeAlias = Literal["refined", "reflecting", "shifted"]


def check_method(fleet: Fleet, method: DiffusionMethod) -> None:
    """Refuse a canonical fleet that the method does not cover, whatever its crew and stock."""
    if method not in get_args(DiffusionMethod):
        known = ", ".join(get_args(DiffusionMethod))
        raise InvalidInputError(f"method is {method!r}. Use one of {known}.", "method")
    if fleet.has_week:
        hours = ("operating_hours",) if fleet.operating_hours else ("repair", "shifts")
        raise InvalidInputError(
            f"A diffusion cannot follow a working week, and {'.'.join(hours)} is set. "
            "Use /simulate, which follows it with times of any shape.",
            *("fleet", *hours),
        )
    if method == "refined":
        return
    if path := next(_unpublished_features(fleet), None):
        raise InvalidInputError(
            f"The {method} method is as published, and the papers do not cover "
            f'{".".join(map(str, path))}. Leave that out, or use the method "refined".',
            *("fleet", *path),
        )
    if fleet.failure.shape.scv == fleet.repair.shape.scv == 0:
        raise InvalidInputError(
            f"failure.scv and repair.scv are both 0, so the {method} diffusion has no variance. "
            'Give one of them a value above 0, use the method "refined", or simulate.',
            *("fleet", "repair", "scv"),
        )


def approximate(chain: Chain, fleet: Fleet, method: DiffusionMethod) -> Floats:
    """Return the long-run distribution of one design of a fleet that passed `check_method`.

    The crew, the stock and the rates come from `chain`. The fleet gives the shapes of the times.
    """
    life, repair = fleet.failure.shape, fleet.repair.shape
    if method == "refined":
        return refined_distribution(chain, life, repair)
    return published_distribution(chain, life.scv, repair.scv, shifted=method == "shifted")


def _unpublished_features(fleet: Fleet) -> Iterator[tuple[str | int, ...]]:
    if fleet.failure.rates_by_shortage:
        yield "failure", "rates_by_shortage"
    if fleet.repair.short_rate:
        yield "repair", "short_rate"
    if fleet.stock.switch_failure_probability:
        yield "spares", "switch_failure_probability"
    if fleet.impatience:
        yield ("impatience",)
    if fleet.common_cause and fleet.common_cause.rate:
        yield ("common_cause",)
    for index, extra in enumerate(fleet.repair.extra or ()):
        if extra.join_probability not in (None, 1):
            yield "repair", "extra", index, "join_probability"
        if extra.renege_rate:
            yield "repair", "extra", index, "renege_rate"
