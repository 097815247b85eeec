"""The measures of many designs, by the very rules and solvers that answer for one."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from ... import machine_time
from ...errors import WorkLimitError
from ...kernels import Floats, Integers
from ...plans import Json, checkpoint
from ..diffusion import approximate
from ..model.chain import build_chain, period_chain
from ..model.costs import Costs
from ..model.fleet import Fleet
from ..model.means import Means, means_of
from ..model.rules import Rules, rules_of
from ..steady import (
    FULL_ACCURACY,
    Accuracy,
    accuracy_of,
    long_run,
    mttf_of,
    seconds_for,
    tabulate_means,
)
from ..transient import outage_by, outage_seconds
from .constraints import Share, targets_of
from .inputs import AnalyticMethod, Constraints
from .memo import SearchMemo
from .space import COLD, CREW, WARM, Space, decided
from .table import Table

_STATES_PER_SLICE = 12_000_000
"""What a kernel gets through between two checkpoints."""

_STOCKS_WORTH_SHARING = 4
"""Designs that differ only in cold spares can share most of their work. For 1,000 machines that
costs as much as solving two or three of them alone."""

_USUAL_ACCURACY = accuracy_of(FULL_ACCURACY.tolerance, smallest=1e-12)

_MEANS = len(Means._fields)
_OF_OUTAGES = {"mttf", "reliability", "unreliability"}


class Evaluator:
    """Solves the designs of a space by one analytic method."""

    def __init__(
        self, space: Space, method: AnalyticMethod, constraints: Constraints, memo: SearchMemo
    ) -> None:
        self._memo = memo
        self._space, self._method, self._mission = space, method, constraints.mission
        stocks = space.most[COLD] - space.least[COLD] + 1
        self._shares_work = bool(stocks >= _STOCKS_WORTH_SHARING and not space.is_open.any())
        targets = targets_of(constraints)
        shares = [target for target in targets if isinstance(target, Share)]
        self._certain = [share.complement for share in shares if share.room == 0]
        names = [target.measure for target in targets if target.measure != "cost"]
        names += [share.complement for share in shares]
        self._needs_long_run = not _OF_OUTAGES.issuperset(names)
        names += ["reliability", "unreliability"] if self._mission else []
        self.judged = [*dict.fromkeys(names), *(f"{name}_is_nil" for name in self._certain)]
        """The columns that the constraints need."""
        self._may_be_tiny = {"availability", "unavailability", *names}.intersection(Means._fields)

    def seconds(self, units: int | Integers) -> Floats:
        """Estimate the work on one design with so many machines and spares."""
        states = np.asarray(units) * (1 + len(self._space.fleet.repair.extra or ()) / 10)
        fixed, per_state = self._work
        return np.asarray(fixed + states * per_state)

    def values(self, designs: Integers, costs: Costs) -> tuple[Table, Floats]:
        """Return the `Means` and `judged` as columns, and each extra repairman's share at work."""
        fleet, rules = self._space.fleet, self._rules
        table = np.empty((len(designs), _MEANS + len(rules.extra_rates)))
        if self._method == "exact" and not fleet.has_week:
            per_event = any(price for name, price in costs if name.startswith("per_"))
            in_full = per_event or not {"fill_rate", "mean_wait"}.isdisjoint(self.judged)
            states = fleet.machines + int((designs[:, WARM] + designs[:, COLD]).max()) + 100
            per_slice = 1 + _STATES_PER_SLICE // (states * (1 + len(rules.extra_rates) // 10))
            for start in range(0, len(designs), per_slice):
                checkpoint()
                part = slice(start, start + per_slice)
                tabulate_means(rules, designs[part], in_full, table[part], self._shares_work)
        else:
            for design, row in zip(designs.tolist(), table, strict=True):
                row[:] = self._once(self._row, design)
        values: Table = dict(zip(Means._fields, table.T, strict=False))
        values["missing_share"] = values["mean_shortage"] / fleet.machines
        if any(name not in values for name in self.judged):
            rows = [self._once(self._beyond_means, design) for design in designs.tolist()]
            values |= {name: np.array([row[name] for row in rows]) for name in rows[0]}
        return values, table.T[_MEANS:]

    def judged_values(
        self, fleet: Fleet, design: Sequence[int], accuracy: Accuracy = FULL_ACCURACY
    ) -> dict[str, float]:
        """Return `judged` for one design at other rates."""
        rules = rules_of(fleet)
        values = self._beyond_means(rules, design)
        if self._needs_long_run:
            values |= _named(fleet, self.means(fleet, rules, design, accuracy)[0])
        return values

    def main_values(self, fleet: Fleet, design: Sequence[int]) -> dict[str, float]:
        """Return `judged` and the shares down and missing, however small, at other rates."""
        rules = rules_of(fleet)
        means = _named(fleet, Means._make(self._row(rules, design, fleet)[:_MEANS]))
        values = self._beyond_means(rules, design) | means
        return {name: values[name] for name in ("unavailability", "missing_share", *self.judged)}

    def means(
        self, fleet: Fleet, rules: Rules, design: Sequence[int], accuracy: Accuracy = FULL_ACCURACY
    ) -> tuple[Means, Floats]:
        """Return one design's means, and each extra repairman's share at work."""
        checkpoint()
        if self._method == "exact":
            return long_run(rules, decided(design), self._space.week(design), accuracy)[:2]
        chain = build_chain(rules, decided(design))
        return means_of(chain, approximate(chain, fleet, self._method))

    def may_be_nil(self, complement: str) -> bool:
        """Tell whether any design might never be down, never be short, or the like."""
        if complement == "unreliability" and self._mission and self._mission.time == 0:
            return True
        rules = self._rules
        joins = rules.join_probability, rules.short_join_probability
        return 0 in (*joins, *rules.extra_join_probabilities)

    @cached_property
    def _rules(self) -> Rules:
        return rules_of(self._space.fleet)

    @cached_property
    def _work(self) -> tuple[float, float]:
        """The seconds for a design, and for each of its states."""
        space, rules, typical = self._space, self._rules, self._space.typical()
        solved = rules, decided(typical), space.week(typical)
        units = space.fleet.machines + typical[WARM] + typical[COLD]
        seconds = seconds_for(*solved) * ("mttf" in self.judged)
        if self._method != "exact":
            seconds += machine_time.DIFFUSION_DESIGN + units * machine_time.DIFFUSION_STATE
        elif space.fleet.has_week:
            seconds += seconds_for(*solved, _USUAL_ACCURACY)
        if self._mission:
            seconds += outage_seconds(*solved, self._mission.time)
        fixed, per_state = machine_time.TABULATED_DESIGN, machine_time.TABULATED_STATE
        return fixed + seconds / 2, per_state + seconds / 2 / units

    def _once(self, solve: Callable[[Rules, Sequence[int]], Json], design: Sequence[int]) -> Json:
        seconds = self.seconds(self._space.fleet.machines + design[WARM] + design[COLD])
        key, find = (solve.__name__, *design), partial(solve, self._rules, design)
        return self._memo.once("solution", key, find, float(seconds))

    def _row(self, rules: Rules, design: Sequence[int], fleet: Fleet | None = None) -> list[float]:
        """Return the `Means` and the extras' shares. Few designs need a week's rarest states."""
        fleet = fleet or self._space.fleet
        means, extra_busy = self.means(fleet, rules, design, _USUAL_ACCURACY)
        shares = [getattr(means, name) for name in self._may_be_tiny]
        if fleet.has_week and not all(share >= _USUAL_ACCURACY.smallest for share in shares):
            means, extra_busy = self.means(fleet, rules, design)
        return [*means, *extra_busy.tolist()]

    def _beyond_means(self, rules: Rules, design: Sequence[int]) -> dict[str, float]:
        checkpoint()
        values: dict[str, float] = {}
        if "mttf" in self.judged:
            mantissa, exponent = mttf_of(rules, decided(design), self._space.week(design))
            fraction, shift = math.frexp(mantissa)
            values["mttf"] = math.ldexp(fraction, min(exponent + shift, 1_000))
        if self._mission:
            values["unreliability"], values["reliability"] = self._mission_chances(rules, design)
        return values | {f"{name}_is_nil": self._is_nil(name, design) for name in self._certain}

    def _mission_chances(self, rules: Rules, design: Sequence[int]) -> tuple[float, float]:
        """Return the chances of an outage and of none, less the digits where noise would rank."""
        assert self._mission
        try:
            week = self._space.week(design)
            outage, none = outage_by(rules, decided(design), week, self._mission.time)
        except WorkLimitError as error:
            spares = design[WARM] + design[COLD]
            detail = f"With {design[CREW]} repairmen and {spares} spares: {error.detail}"
            raise WorkLimitError(detail, "constraints", "mission", "time") from None
        return float(f"{outage:.8g}"), float(f"{none:.8g}")

    def _is_nil(self, complement: str, design: Sequence[int]) -> bool:
        """Tell whether a share is 0 because the states that make it up are never reached."""
        if not self.may_be_nil(complement):
            return False
        if complement == "unreliability" and self._mission and self._mission.time == 0:
            return True
        rules, week = self._rules, self._space.week(design)
        crews = set(week.repairmen[week.operating].tolist()) if week else {design[CREW]}
        chains = [period_chain(rules, decided(design), crew, True) for crew in crews]
        layout, failures = chains[0].layout, np.sum([each.machine_failures for each in chains], 0)
        reached = int((failures + chains[0].other_failures == 0).argmax())
        jumps = bool(rules.switch_failure_probability and layout.spares and np.any(failures))
        if jumps and reached <= layout.spares:
            reached = layout.spares + 1 + int((failures[layout.spares + 1 :] == 0).argmax())
        reached = layout.top if rules.system_shock_rate else reached
        if complement == "unfilled_share":
            return not (jumps or failures[layout.spares : reached + 1].any())
        return reached < (layout.spares + 1 if complement == "missing_share" else layout.first_down)


def _named(fleet: Fleet, means: Means) -> dict[str, float]:
    return means._asdict() | {"missing_share": means.mean_shortage / fleet.machines}
