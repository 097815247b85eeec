"""Testing a reading of a table, and trying its rivals, before it is believed.

A rival is a few options, and is read just as if the planner had given them. So a warning can say
what each reading gives and how to choose it.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from ...errors import InvalidInputError, WorkLimitError
from ...fitting.notices import hours
from ...records import SECONDS, Notice
from ..tables import Table
from .columns.find import LISTS, find_columns
from .columns.rivals import RivalTimes
from .columns.roles import ROLES, Rival, Roles, joined
from .history.checks import Check
from .history.fleet import FleetHistory
from .history.lists import Lists
from .reading import UnclearFileError
from .results import Fitted
from .rows.log import Log

_MATTERS = 1.1
"""Two readings differ if a mean of one is more than this many times the other's."""
_CLEARLY = 3
"""A rival replaces a reading only if it does so many times better in the test that was failed."""
_MOST_RIVALS = 6
_ROWS_TRIED = 60_000
"""Rivals share so many rows between them. Of a longer table, they read a few runs of rows."""
_DURATION_DISAGREES = "duration_disagrees"


class Trial:
    """A table as one choice of columns reads it, with its fit and the tests of that."""

    def __init__(self, table: Table, roles: Roles) -> None:
        self.roles, self.log = roles, Log(table, roles, find_columns(roles))
        self.source = Lists(self.log) if roles.layout in LISTS else FleetHistory(self.log)
        self.fitted: Fitted = self.source.whole()
        self.checks: list[Check] = []
        if isinstance(self.source, FleetHistory):
            self.checks = self.source.checks()
            disagreement = RivalTimes(roles).disagreement()
            self.checks.append(Check(_DURATION_DISAGREES, 2 * bool(disagreement), disagreement))


class _Outcome(NamedTuple):
    """What is kept of a trial, to compare it with others."""

    rival: Rival
    columns: dict[str, str]
    """The option for each role, and the name of its column."""
    means: tuple[float | None, float | None]
    """Of a life and of a repair, in seconds."""
    checks: dict[str, Check]
    assets: int
    rows: int

    @property
    def failed(self) -> list[Check]:
        """The tests that it fails, worst first."""
        return sorted((c for c in self.checks.values() if c.excess > 1), key=lambda c: -c.excess)

    def differs(self, other: "_Outcome") -> bool:
        """Tell whether it matters which of two is taken."""
        pairs = zip(self.means, other.means, strict=True)
        return any(max(a, b) > _MATTERS * min(a, b) if a and b else a != b for a, b in pairs)

    def improves_on(self, other: "_Outcome") -> bool:
        """Tell whether this passes, and clearly so where the other fails."""
        worst = other.failed[0]
        if self.failed or self.rows < other.rows / _MATTERS or worst.name not in self.checks:
            return False
        if worst.name == _DURATION_DISAGREES and "restored_at_column" not in self.rival.options:
            return False  # A duration always agrees with itself.
        by_chance = max(self.assets / max(other.assets, 1), 1)  # More assets overlap less.
        return _CLEARLY * by_chance * self.checks[worst.name].excess < worst.excess

    def chosen_over(self, other: "_Outcome") -> dict[str, str]:
        """Return the options that choose this reading and not the other."""
        changed = {k: name for k, name in self.columns.items() if name != other.columns[k]}
        named = {option: name for option, name in changed.items() if name}
        return (
            self.rival.options
            or named
            or changed
            or {k: self.columns[k] for k in other.rival.options}
        )


def best_trial(table: Table, roles: Roles) -> tuple[Trial, list[Notice]]:
    """Read a table as its names suggest, unless a rival passes a test that this fails.

    Warn if the reading fails a test, or a likely rival passes and gives other means.
    """
    try:
        trial = Trial(table, roles)
    except WorkLimitError:
        raise
    except InvalidInputError as error:
        refusal = error if isinstance(error, UnclearFileError) else roles.refusal(error)
        return _despite(refusal, table, roles)
    own = _outcome(trial, Rival({}, is_likely=True))
    rivals = [] if roles.layout in LISTS else roles.rivals + RivalTimes(roles).rivals()
    rivals = [each for each in rivals if each.is_likely or own.failed]
    part = _part_of(table, roles, len(rivals))
    others = _outcomes(part, roles, rivals)
    [base] = [own] if part is table else _outcomes(part, roles, [own.rival]) or [own]
    others = [_scaled(each, base, own) for each in others]
    if own.failed and base.failed and (better := [o for o in others if o.improves_on(base)]):
        del trial
        trial = _chosen(table, roles, better[0].rival)
        return trial, _warnings(_outcome(trial, better[0].rival), [own, *better[1:]], roles)
    likely = [each for each in others if each.rival.is_likely and (own.failed or not each.failed)]
    return trial, _warnings(own, likely, roles)


def _despite(refusal: UnclearFileError, table: Table, roles: Roles) -> tuple[Trial, list[Notice]]:
    """Settle a tie between columns if the tests do, or refuse with what each column would give."""
    open_roles, [fault, *more] = refusal.reading.open_roles, refusal.faults
    if more or not open_roles or roles.given(open_roles[0].role) is not None:
        raise refusal from None
    option, names = open_roles[0].option, open_roles[0].candidates
    if option not in ("asset_column", "failed_at_column", "restored_at_column", "duration_column"):
        raise refusal from None
    tied = [each for each in roles.rivals if each.is_likely and option in each.options]
    names = [*names, *[""] * (option == "asset_column")]
    rivals = tied or [Rival({option: name}, is_likely=False) for name in names]
    part = _part_of(table, roles, len(rivals))
    outcomes = _outcomes(part, roles, rivals)
    passing = [each for each in outcomes if not each.failed]
    if passing and len(outcomes) == len(tied) and not any(map(passing[0].differs, passing)):
        trial = _chosen(table, roles, passing[0].rival)
        own = _outcome(trial, passing[0].rival)
        return trial, _warnings(own, [_scaled(o, passing[0], own) for o in outcomes], roles)
    if not outcomes or part is not table:
        raise refusal from None
    results = " ".join(_described(each, each.rival.options) for each in outcomes)
    values = {"rivals": [_values(each, each.rival.options, roles) for each in outcomes]}
    fault = InvalidInputError(
        f"{fault.detail} {results}", option, code="rival_reading", values=values
    )
    raise UnclearFileError([fault], refusal.reading) from None


def _roles_of(rival: Rival, roles: Roles) -> Roles:
    return Roles(roles.sample, roles.options.model_copy(update=rival.options))


def _chosen(table: Table, roles: Roles, rival: Rival) -> Trial:
    chosen = _roles_of(rival, roles)
    try:
        trial = Trial(table, chosen)
    except WorkLimitError:
        raise
    except InvalidInputError as error:  # Of a long table, only a part was tried.
        raise chosen.refusal(error) from None
    chosen.options = roles.options  # Its columns are still guesses.
    return trial


def _outcomes(table: Table, roles: Roles, rivals: Iterable[Rival]) -> list[_Outcome]:
    """Try the likeliest few rivals, and drop those that cannot be read."""
    outcomes = []
    for rival in sorted(rivals, key=lambda each: not each.is_likely)[:_MOST_RIVALS]:
        try:
            outcomes.append(_outcome(Trial(table, _roles_of(rival, roles)), rival))
        except WorkLimitError:
            raise
        except InvalidInputError:
            continue
    return outcomes


def _outcome(trial: Trial, rival: Rival) -> _Outcome:
    life, repair, seen = trial.fitted[:3]
    return _Outcome(
        rival,
        {f"{role}_column": joined(trial.roles[role]) for role in ROLES},
        (life and life.average.mean, repair and repair.average.mean),
        {each.name: each for each in trial.checks},
        seen.assets if seen else 0,
        int(trial.log.ledger.used.sum()),
    )


def _part_of(table: Table, roles: Roles, rivals: int) -> Table:
    """Return a table, or as many runs of its rows as some rivals can afford to read."""
    stretches, rivals = roles.sample.stretches, min(rivals, _MOST_RIVALS)
    if roles.sample.rows_in_table * rivals <= _ROWS_TRIED:
        return table
    step = math.ceil(sum(map(len, stretches)) * (rivals + 1) / _ROWS_TRIED)
    rows = list(chain.from_iterable(stretches[::step]))
    return table._replace(rows=lambda: ((line, list(cells)) for line, cells in rows))


def _scaled(outcome: _Outcome, part: _Outcome, whole: _Outcome) -> _Outcome:
    """Carry the means on a part of a table over to the whole, by one reading's ratio of the two."""
    life, repair = (
        mean * of_whole / of_part if mean and of_whole and of_part else mean
        for mean, of_part, of_whole in zip(outcome.means, part.means, whole.means, strict=True)
    )
    return outcome._replace(means=(life, repair))


def _warnings(own: _Outcome, others: Sequence[_Outcome], roles: Roles) -> list[Notice]:
    others = [each for each in others if each.differs(own)]
    failed = [each for each in own.failed if others or each.name != _DURATION_DISAGREES]
    if not (others or failed):
        return []
    options = own.chosen_over(others[0]) if others else {}
    rivals = [(each, each.chosen_over(own)) for each in others]
    is_implausible = any(each.name != _DURATION_DISAGREES for each in failed)
    sentences = [
        "The file may be misread." if is_implausible else "The file can be read in several ways.",
        _described(own, options, "As it was read"),
        *(_described(*each) for each in rivals),
        "Give the option that is right." if others else "Check the columns and their units.",
    ]
    return [
        Notice(
            code="implausible_reading" if is_implausible else "rival_reading",
            message=" ".join(sentences),
            path=next(iter(rivals[0][1]), None) if rivals else None,
            values=_values(own, options, roles) | {"rivals": [_values(*r, roles) for r in rivals]},
        )
    ]


def _described(outcome: _Outcome, options: dict[str, str], opening: str = "") -> str:
    life, repair = outcome.means
    given = " and ".join(f"{option}={name or '(empty)'}" for option, name in options.items())
    opening = ", with ".join(filter(None, [opening, given])) if opening else f"With {given}"
    means = [
        f"the mean {name} is {hours(mean)}"
        for name, mean in (("life", life), ("repair", repair))
        if mean
    ]
    findings = ", and ".join(each.finding for each in outcome.failed)
    return f"{opening}, {' and '.join(means)}{f'; but {findings}' if findings else ''}."


def _values(outcome: _Outcome, options: dict[str, str], roles: Roles) -> dict[str, Any]:
    life, repair = (mean and mean / SECONDS[roles.options.time_unit] for mean in outcome.means)
    return {
        "options": options,
        "failure_mean_time": life,
        "repair_mean_time": repair,
        "failed_tests": [each.name for each in outcome.failed],
    }
