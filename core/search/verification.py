"""What a search by simulation says of the analytic answer, and what it leaves unsure."""

from collections.abc import Iterator

from ..records import Notice
from .results import Decisions, Scenario, SimulatedDesign, Verification
from .trials import AT_BEST, AT_WORST, ESTIMATE
from .walk import Key, Walk


def verified(scenario: Scenario, walk: Walk) -> Scenario:
    """Add what simulation found to a scenario, whose own choice stays as it is."""
    is_analytic, first = scenario.method != "simulation", walk.first
    best = _best(walk, stands=is_analytic and scenario.best is not None)
    designs = {design: _simulated(walk, design) for design in walk.designs}
    verification = Verification(best=designs[best] if best else None, designs=[*designs.values()])
    warnings = list(scenario.warnings)
    if is_analytic:
        if scenario.best and (missed := designs[first].missed_constraints):
            message = f"By simulation the best design misses {' and '.join(missed)}."
            warnings.append(Notice(code="constraint_missed", message=message))
        if best and not (scenario.best and best == first):
            message = f"By simulation the best design has {_named(designs[best])}."
            warnings.append(Notice(code="winner_changed", message=message))
        warnings += unconfirmed(walk, first) if scenario.best else ()
        said = {notice.code for notice in warnings}
        warnings += (
            Notice(
                code=each.code, message=f"In simulating {_named(designs[first])}: {each.message}"
            )
            for each in walk.trial(first).fields()[1]
            if each.code not in said and walk.problem.has_repair
        )
    return scenario.model_copy(update={"verification": verification, "warnings": warnings})


def unconfirmed(walk: Walk, design: Key) -> Iterator[Notice]:
    """Warn of the constraints that a design may or may not meet."""
    missed = _missed(walk, design, AT_BEST)
    if unsure := [name for name in _missed(walk, design, AT_WORST) if name not in missed]:
        message = f"Simulation cannot tell whether the best design meets {' and '.join(unsure)}"
        unmeasured = walk.trial(design).unmeasured
        if any(t.measure in unmeasured and t.constraint in unsure for t in walk.problem.targets):
            message += ": too few outages were seen, so the analytic method's figure was used."
        else:
            message += ": it is too close to call. The next safer design leaves no doubt."
        yield Notice(code="constraint_unconfirmed", message=message)


def _best(walk: Walk, *, stands: bool) -> Key | None:
    """The analytic choice, if it `stands`, gives way only to evidence beyond the half-widths."""
    confidence, first = walk.problem.confidence, walk.first
    best = walk.best(confidence)
    violations = walk.scores(best, confidence)["violation"]
    if stands and not _missed(walk, first, AT_BEST):
        return best if not violations[AT_WORST] and walk.lead(best, first)[0] > 0 else first
    return None if violations[ESTIMATE] else best


def _missed(walk: Walk, design: Key, row: int) -> list[str]:
    scores, confidence = walk.scores(design, 0), walk.problem.confidence
    names = [target.constraint for target in walk.problem.targets if target.violation(scores)[row]]
    return [*names, "confidence"] if scores["assurance"][row] < confidence else names


def _simulated(walk: Walk, design: Key) -> SimulatedDesign:
    trial = walk.trial(design)
    fields, _ = trial.fields()
    return SimulatedDesign(
        **walk.problem.space.decisions(design),
        cost=fields["cost"],
        cost_half_width=fields["cost_half_width"],
        availability=fields["measures"].availability,
        unavailability=fields["measures"].unavailability,
        availability_half_width=fields["half_widths"].availability,
        missed_constraints=_missed(walk, design, AT_BEST),
        events=trial.summary.events,
    )


def _named(design: Decisions) -> str:
    values = {name: value for name, value in design if name in Decisions.model_fields}
    shifts = [f"{s.repairmen} on {s.name or 'a shift'}" for s in values.pop("shifts") or ()]
    return ", ".join(
        [*(f"{n} {value}" for n, value in values.items() if value is not None), *shifts]
    )
