"""From a log to a plan. The steps are apart, so that a caller may run the search elsewhere."""

from collections.abc import Mapping
from typing import Any

from ..errors import InvalidInputError
from ..fleet.model.fleet import Fleet, check_min_operating
from ..fleet.replay import replay
from ..fleet.search import Optimization, OptimizationPlan, OptimizeResult
from ..plans import run_plan
from ..readers.tables import Source
from ..readers.work_orders import FitResult, fit
from ..readers.work_orders.results import FittedGroup
from ..records import SECONDS, Notice
from ..validation import validated
from .inputs import PlanOptions
from .results import PlanResult, Today

_FIT_DEFAULTS = {"crew_hours": "auto", "operating_hours": "auto"}


def plan(file: Source, **options: object) -> PlanResult:
    """Find the cheapest crew and spares that hold on a fleet's own maintenance log.

    This fits the log, searches with its history, and replays the winner. Print the result to read
    it in words.

    Args:
        file: The log, as `fit` takes it.
        **options: `target`, `spare_price` and `pay` for an hour, and optionally `confidence`,
            `min_operating` and `holding_rate`. All others go to `fit`, such as `machines=40`.
            `crew_hours` and `operating_hours` are read from the log unless they are given. With
            the `repairmen` and `spares` of today, the result also has their replay.

    Raises:
        InvalidInputError: If an option is at fault, or the log does not show what is needed.
    """
    own = {name: options.pop(name) for name in PlanOptions.model_fields if name in options}
    wanted = validated(PlanOptions, **own)
    if options.get("group_column"):
        detail = "This plans one fleet. The command `sparewise plan` plans each group of a log."
        raise InvalidInputError(detail, "group_column")
    fitted = fit(file, **fit_options_for(options))
    question = validated(Optimization, **search_for(fitted, fitted, wanted))
    return plan_result(fitted, wanted, question, run_plan(OptimizationPlan(question)), options)


def fit_options_for(given: Mapping[str, object]) -> dict[str, object]:
    """Return the options of the fit that a plan starts from."""
    return {**_FIT_DEFAULTS, **given, "include_history": True}


def search_for(
    whole: FitResult, fitted: FitResult | FittedGroup, options: PlanOptions
) -> dict[str, Any]:
    """Return the body of `/optimize` for the `whole` of a log, or for one of its groups."""
    if fitted is not whole and not (fitted.failure and fitted.repair):
        raise InvalidInputError("This group has no failure with a finished repair to plan from.")
    if not (fitted.failure and fitted.repair and fitted.history and fitted.observation):
        raise InvalidInputError(
            "A plan needs a log that shows when each machine failed and when it was mended, and "
            "this one does not. If it has such columns, name them as failed_at_column and "
            "restored_at_column or duration_column."
        )
    check_min_operating(options.min_operating, fitted.observation.machines)
    pay = options.pay * SECONDS[whole.time_unit] / SECONDS["hour"]
    hours = whole.operating_hours
    return {
        "fleet": {
            "machines": fitted.observation.machines,
            "min_operating": options.min_operating,
            "time_unit": whole.time_unit,
            "operating_hours": hours and [span.model_dump() for span in hours],
            "failure": fitted.failure.model_dump(),
            "repair": fitted.repair.model_dump() | {"repairmen": 1},
        },
        "history": fitted.history,
        "search": {"repairmen": {}, "cold_spares": {}},
        "costs": {
            "spare_price": options.spare_price,
            "holding_rate": options.holding_rate,
            "idle_repairman": pay,
            "busy_repairman": pay,
        },
        "constraints": {"min_availability": options.target, "confidence": options.confidence},
    }


def plan_result(
    fitted: FitResult | FittedGroup,
    options: PlanOptions,
    question: Optimization,
    answer: OptimizeResult,
    fit_options: Mapping[str, Any],
) -> PlanResult:
    """Put together a fit and the answer to its search. `fit_options` are those that were given."""
    [scenario] = answer.scenarios
    design = scenario.best or scenario.closest
    assert design
    assert fitted.observation
    fleet = _with_design(question.fleet, design.repairmen, design.cold_spares)
    history, today = question.history if design.replay else None, None
    if history and (repairmen := fit_options.get("repairmen")):
        crew, spares = int(float(repairmen)), fitted.observation.spares
        past = replay(history, _with_design(fleet, crew, spares), question.costs)
        today = Today(repairmen=crew, cold_spares=spares, replay=past)
    warnings = [each for each in fitted.warnings if _concerns_the_plan(each, fit_options)]
    return PlanResult(
        time_unit=answer.time_unit,
        warnings=warnings + scenario.warnings,
        options=options,
        fleet=fleet,
        search=scenario,
        replay=replay(history, fleet, question.costs) if history else None,
        today=today,
        fit=fitted,
    )


def _with_design(fleet: Fleet, repairmen: int, spares: int) -> Fleet:
    repair = fleet.repair.model_copy(update={"repairmen": repairmen})
    stock = fleet.stock.model_copy(update={"cold": spares})
    return fleet.model_copy(update={"repair": repair, "spares": stock})


def _concerns_the_plan(warning: Notice, given: Mapping[str, object]) -> bool:
    """Leave out what a fit says of options that only a plan set, or that a plan has a use for."""
    if warning.code in ("no_hours_found", "no_effect") and warning.path in _FIT_DEFAULTS:
        return warning.path in given
    return (warning.code, warning.path) != ("no_effect", "repairmen")
