"""What the words in a cell say: planned work or a breakdown, running or down, yes or no.

Only what is clear is judged. Codes that differ between sites, such as PM01, say nothing.
"""

import csv
import re
from collections.abc import Iterable, Sequence
from enum import Enum, IntEnum, auto

from ...tables import words as w
from ...tables.cells import LONGEST, NOTHING, plain, spelled
from ...tables.words import stems, words_of

# These match `spelled` text.
_TICKED = re.compile(r"x|1|1 0|y|j|s|yes|true|ja|wahr|waar|oui|vrai|si|sim|vero|verdade\w+|[✓✔]")
_UNTICKED = re.compile(
    r"|-|0|0 0|n|no|false|nein|nee|falsch|onwaar|non|faux|nao|falso|null|none|n a"
)
_ON_A_PLAN = r"(?:planned|scheduled|geplant|gepland|planifi|pianifi|plane[aj]?ad|programm?a[dt])"
_NOT = "non|not|no|nao|nicht|niet"
_UNPLANNED = re.compile(rf"\b(?:un|on|{_NOT}) ?(?:{_ON_A_PLAN}|programme)\w*")
_NEGATION = re.compile(rf"\b(?:{_NOT}|kein\w*)\b")
_PLANNED = re.compile(
    r"\b(?:pr(?:e|a|ae)vent(?!abl)|vorbeug|pr[ea]di[ck]?tiv|predictif|predittiv|inspe[ck]|ispez"
    rf"|{_ON_A_PLAN}|programmee?\b|\w*wartung\b|keuring|tagliando|statutory|prewenc|planow|przeglad"
    r"|forebygg|планов|профилакт)|予防|预防|예방|点検"
)
_PLANNED_CODE = re.compile(r"\b(?:pm|ppm|pdm|insp|cal)\b(?! \d)|^(?:ins|prev|mp|sch|sched)$")
_UPKEEP = re.compile(
    r"\b(?:[ck]alibr|lubri[cf]|graissage|engrase|routine|overhaul|revis[ia]|periodi|s[iy]stemati"
    r"|regl[ae]menta|\w*prue?fung|\w*beurt\b)"
)
"""These mean planned work only as a type of work, and not as a cause or a part."""
_MAINTENANCE = re.compile(
    r"maint(?:enance)?|servic(?:e|ing)|entretien|mantenimiento|manutencao|manutenzione|onderhoud"
)
_BREAKDOWN = re.compile(
    r"\b(?:(?:cm|em|bd|corr|mc)\b|corr?e[ct]?ti[vfe]|korrekti|curati|emergenc|break ?down|reactive"
    r"|repair|repara|ripara|failure|fault|storung|stoerung|ausfall|instandsetz|panne|depann|averia"
    r"|avaria|falla|falha|quebra|guast|storing|awari|unplanned|forced|авари)|故障|고장"
)
_AFTERMATH = stems("fail after follow found lack miss poor overdue nach falta manque mangel gebrek")
_NO_FAULT = re.compile(
    r"(?:no|non|not an?|not|without|kein\w*|ohne|sans|pas de|aucune?|sin|sem|senza|nessuna?|geen) ?"
    r"(?:repair|fault|failure|breakdown|corrective|defect|problem|issue|error|downtime|outage|alarm"
    r"|fehler|storung|ausfall|befund|defaut|panne|fall[ao]|averia|falha|defeito|guasto|storing)a?s?"
    r"(?: (?:found|detected|observed|gefunden|constatee?|trouvee?|work|job))?"
    r"|nff|false (?:alarm|call)|fehlalarm|fausse alarme|falsa alarma|alarme falso|duplicate"
    r"|test(?:s|ing|e| (?:run|entry|record|order|alarm|call|only)|lauf)?|essai|prueba|probelauf"
    r"|dummy|demo|training"
)
_ALL_WELL = re.compile(
    r"ok(?:ay)?|all ok|normal|healthy|i ?o|in ordnung|ras"
    r"|info|information(?:al)?|warning|warnung|hinweis|notice"
)
"""These mean that nothing failed only where other rows say that something did."""
_BAD = re.compile(r"nok|not ok|n ?i ?o|ko|bad|ng")
_FAULT_FLAG = re.compile(r"fault\w*|fail\w*|error|down|trip\w*|fehler|defaut|defect\w*|broken")
_FLAG_FILLER = {
    *("is", "has", "flag", "indicator", "y", "n", "yes", "no", "bit", "msg", "active", "present"),
    *("maintenance", "work", "job", "machine", "asset", "equipment", "unit", "state", "status"),
}
_CLOSED = re.compile(
    r"\b(?:teco|clsd|noco|cnf|tabg|abgs|mmab|comp|closed?|complete[ds]?|done|finished|resolved"
    r"|repaired|fixed|solved|erledigt|\w*geschlossen|behoben|fertig|termin(?:ee?|ad[ao]|at[ao])"
    r"|cloturee?|fermee?|cerrad[ao]|finalizad[ao]|concluid[ao]|encerrad[ao]|fechad[ao]|chius[ao]"
    r"|completat[ao]|gesloten|gereed|afgerond|zamkniet\w+|закрыт\w*)\b|完了|完成|완료"
)
_NOT_YET = stems("partial partly pending wait await to_be teil")
_TOTAL = (
    r"(?:grand |sub ?)?total[es]{0,2}(?: gene?ral| geral)?|sum(?:me|a)?|somm?[ae]|gesamt\w*"
    r"|zwischensumme|totaal|razem|toplam|итого|всего|合计|合計|小计|小計|합계|average|mean"
)
_JUST_TOTAL = re.compile(rf"\W*(?:{_TOTAL})\W*|.* totals?\W*", re.I)
_TOTAL_OF = re.compile(rf"\W*(?:{_TOTAL})\b", re.I)
_DATED = re.compile(r"\d[-/.]\w{1,9}[-/.]\d")
_CANCELLED = re.compile(r"can$|cancel|storn|annul|anulad|geannuleerd|vervallen")
_UP = stems("""run up. ok. on. operat produc work. working in_service online availab normal idle
    stand_by standby ready activ betrieb in_betrieb lauft laeuft bereit marche en_marche en_service
    disponi fonction funcion marcha en_marcha operand operac em_oper en_oper in_funz in_marcia
    attiv in_bedrijf draai beschikbaar actief""")
_DOWN = stems("repair repara ripara instandsetz under_repair")
_STOPPED = stems("off. stop parad ferm arret gestop steht aus.")
_MOST_PARTS = 6


class Work(IntEnum):
    """What a cell says of its row. Where cells disagree, the highest holds."""

    UNKNOWN = 0
    BREAKDOWN = 1
    OTHER = 2
    PLANNED = 3


class State(Enum):
    """What a cell says of its asset."""

    UP = auto()
    DOWN = auto()
    STOPPED = auto()
    """For no stated reason."""
    PLANNED = auto()


def flag_of(cell: str) -> bool | None:
    """Read a yes or a no, of which an empty cell is one."""
    text = spelled(cell)
    return True if _TICKED.fullmatch(text) else False if _UNTICKED.fullmatch(text) else None


def has_value(cell: str) -> bool:
    """Tell whether a cell is neither empty nor a no."""
    return flag_of(cell) is not False and not NOTHING.fullmatch(plain(cell))


def are_flags(cells: Iterable[str]) -> bool:
    """Tell whether every cell is a yes or a no."""
    return all(flag_of(cell) is not None for cell in cells)


def work_of(cell: str, is_type: bool = True) -> Work:
    """Judge a value. "Non-repair" is other work. "Planned repair" and "Non-PM" are not clear.

    Unless its column `is_type` by name, a value must be brief and mean nothing but planned work.
    """
    text = _UNPLANNED.sub("unplanned", spelled(cell))
    if _NO_FAULT.fullmatch(text):
        return Work.OTHER
    if is_type:
        planned = any(each.search(text) for each in (_PLANNED, _PLANNED_CODE, _UPKEEP))
    else:
        is_brief = len(text.split()) <= 4 and not _AFTERMATH.search(text)
        planned = is_brief and bool(_PLANNED.search(text) or _PLANNED_CODE.fullmatch(text))
    if planned == bool(_BREAKDOWN.search(text)) or _NEGATION.search(text):
        return Work.UNKNOWN
    return Work.PLANNED if planned else Work.BREAKDOWN


def all_well(cells: Iterable[str], names_faults: bool) -> set[str]:
    """Pick the values such as "OK" from a column that `names_faults`, or whose others are some."""
    texts = {cell: spelled(cell) for cell in cells}
    well = {cell for cell, text in texts.items() if _ALL_WELL.fullmatch(text)}
    others = [text for cell, text in texts.items() if text and cell not in well]
    faults = (
        _BAD.fullmatch(text) or state_of(text) in (State.DOWN, State.STOPPED)
        for text in others
        if len(text.split()) <= 3 and not _NOT_YET.search(text)
    )
    return well if well and others and (names_faults or any(faults)) else set()


def flagged_work(words: str) -> Work:
    """Tell what a tick means in a column called just "Breakdown", "Fault flag" or "Planned"."""
    for form in words.split("|"):
        match [word for word in form.split() if word not in _FLAG_FILLER]:
            case [word]:
                return Work.BREAKDOWN if _FAULT_FLAG.fullmatch(word) else work_of(word, False)
    return Work.UNKNOWN


def is_maintenance(cell: str) -> bool:
    """Tell whether a value is just "maintenance" or "service". Beside "repair", it is planned."""
    return bool(_MAINTENANCE.fullmatch(spelled(cell)))


def is_planned_code(cell: str) -> bool:
    """Tell whether a value is a code such as SAP's PM02, which is planned work if no breakdown."""
    return bool(re.match(r"z?pm ?\d", spelled(cell)))


def is_cancelled(cell: str) -> bool:
    """Tell whether a status says that the order was cancelled."""
    return bool(_CANCELLED.match(spelled(cell)))


def is_total(cells: Sequence[str]) -> bool:
    """Tell whether a row sums up others: it begins with a word such as "Total", or "Total of"."""
    first = next(filter(None, map(str.strip, cells)), "")[:LONGEST]
    if _TOTAL_OF.match(first) and "" in cells and not any(map(_DATED.search, cells)):
        return True
    return bool(_JUST_TOTAL.fullmatch(first))


def is_closed(cell: str) -> bool:
    """Tell whether a status says that the work is over."""
    text = spelled(cell)
    return bool(_CLOSED.search(text)) and not (_NEGATION.search(text) or _NOT_YET.search(text))


def state_of(cell: str) -> State | None:
    """Judge the name of a state, or of the event that begins it."""
    words = words_of(cell)
    if work_of(cell) == Work.PLANNED or is_maintenance(cell):
        return State.PLANNED
    if work_of(cell) == Work.OTHER and _NEGATION.search(words):
        return State.UP  # Such as "No fault".
    if _NEGATION.search(words):
        return State.STOPPED if _UP.search(words) else None
    if any(each.search(words) for each in (w.MENDED, w.COMPLETED, w.END)):
        return State.UP
    if w.FAILURE.search(words) or _DOWN.search(words) or work_of(cell) == Work.BREAKDOWN:
        return State.DOWN
    if _STOPPED.search(words):
        return State.STOPPED
    return State.UP if _UP.match(words) or w.BACK.search(words) else None


def are_plain(states: Iterable[State | None]) -> bool:
    """Tell whether some states leave no doubt. Beside a fault, a mere stop may be no failure."""
    seen = set(states) - {State.PLANNED}
    return seen in ({State.UP, State.DOWN}, {State.UP, State.STOPPED})


def listed_values(text: str | None, cells: Iterable[str]) -> dict[str, str]:
    """Split an option's values as a line of CSV, and key them by their `compact` spelling.

    A value with a comma needs no quotation marks if the column's `cells` have it, and lack a part.
    """
    if not text:
        return {}
    parts = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)) or [""]
    seen, values = set(map(compact, cells)), {}
    while parts:
        wholes = (
            size
            for size in range(min(len(parts), _MOST_PARTS), 1, -1)
            if all(spellings := [*map(compact, parts[:size])])
            and "".join(spellings) in seen
            and not seen.issuperset(spellings)
        )
        size = next(wholes, 1)
        value, parts = ", ".join(parts[:size]).strip(), parts[size:]
        values[compact(value)] = value
    return values


def compact(cell: str) -> str:
    """Spell a value with no case, accents, spaces or punctuation."""
    return spelled(cell).replace(" ", "")
