"""What a search by simulation says of the analytic answer, and what it leaves unsure."""

from collections.abc import Iterator
from typing import Any

from ...records import Notice
from .evidence import Evidence, Key
from .results import Decisions, Scenario, SimulatedDesign, Verification
from .trials import AT_BEST, AT_WORST, ESTIMATE


def verified(scenario: Scenario, evidence: Evidence) -> Scenario:
    """Add what simulation found to a scenario, whose own choice stays as it is."""
    is_analytic, first = scenario.method != "simulation", evidence.designs[0]
    best = _best(evidence, stands=is_analytic and scenario.best is not None)
    designs = {design: _simulated(evidence, design) for design in evidence.designs}
    verification = Verification(best=designs[best] if best else None, designs=[*designs.values()])
    warnings = list(scenario.warnings)
    if is_analytic:
        if scenario.best and (missed := designs[first].missed_constraints):
            message = f"By simulation the best design misses {' and '.join(missed)}."
            warnings.append(_about_constraints("constraint_missed", message, missed))
        if best and not (scenario.best and best == first):
            message = f"By simulation the best design has {_named(designs[best])}."
            values = {"design": _decisions(designs[best])}
            warnings.append(Notice(code="winner_changed", message=message, values=values))
        warnings += unconfirmed(evidence, first) if scenario.best else ()
        said = {notice.code for notice in warnings}
        opening = f"In simulating {_named(designs[first])}"
        warnings += (
            each.within(opening, design=_decisions(designs[first]))
            for each in evidence.trial(first).fields()[1]
            if each.code not in said and evidence.problem.has_repair
        )
    return scenario.model_copy(update={"verification": verification, "warnings": warnings})


def unconfirmed(evidence: Evidence, design: Key) -> Iterator[Notice]:
    """Warn of the constraints that a design may or may not meet."""
    missed = _missed(evidence, design, AT_BEST)
    if unsure := [name for name in _missed(evidence, design, AT_WORST) if name not in missed]:
        message = f"Simulation cannot tell whether the best design meets {' and '.join(unsure)}"
        unmeasured = evidence.trial(design).unmeasured
        is_unseen = any(
            t.measure in unmeasured and t.constraint in unsure for t in evidence.problem.targets
        )
        if is_unseen:
            message += ": too few outages were seen, so the analytic method's figure was used."
        else:
            message += ": it is too close to call. The next safer design leaves no doubt."
        yield _about_constraints("constraint_unconfirmed", message, unsure, is_unseen=is_unseen)


def _about_constraints(code: str, message: str, names: list[str], **values: object) -> Notice:
    path = f"constraints.{names[0]}"
    return Notice(code=code, message=message, path=path, values={"constraints": names, **values})


def _best(evidence: Evidence, *, stands: bool) -> Key | None:
    """The analytic choice, if it `stands`, gives way only to evidence beyond the half-widths."""
    confidence, first = evidence.problem.confidence, evidence.designs[0]
    best = evidence.best(confidence)
    violations = evidence.scores(best, confidence)["violation"]
    if stands and not _missed(evidence, first, AT_BEST):
        return best if not violations[AT_WORST] and evidence.lead(best, first)[0] > 0 else first
    return None if violations[ESTIMATE] else best


def _missed(evidence: Evidence, design: Key, row: int) -> list[str]:
    scores, confidence = evidence.scores(design, 0), evidence.problem.confidence
    names = [
        target.constraint for target in evidence.problem.targets if target.violation(scores)[row]
    ]
    return [*names, "confidence"] if scores["assurance"][row] < confidence else names


def _simulated(evidence: Evidence, design: Key) -> SimulatedDesign:
    trial = evidence.trial(design)
    fields, _ = trial.fields()
    return SimulatedDesign(
        **evidence.problem.space.decisions(design),
        cost=fields["cost"],
        cost_half_width=fields["cost_half_width"],
        availability=fields["measures"].availability,
        unavailability=fields["measures"].unavailability,
        availability_half_width=fields["half_widths"].availability,
        missed_constraints=_missed(evidence, design, AT_BEST),
        events=trial.summary.events,
    )


def _decisions(design: Decisions) -> dict[str, Any]:
    return design.model_dump(include=set(Decisions.model_fields), exclude_none=True)


def _named(design: Decisions) -> str:
    counts = [f"{name} {value}" for name, value in _decisions(design).items() if name != "shifts"]
    shifts = [f"{s.repairmen} on {s.name or 'a shift'}" for s in design.shifts or ()]
    return ", ".join([*counts, *shifts])
