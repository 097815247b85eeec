"""Finding a column of places, in each of which the assets' names start again.

Node 1 of one cluster is not node 1 of another. But bus 1 is the same bus in any depot.
"""

import re

import numpy as np

from ....kernels import Integers
from ...tables import words as w
from ...tables.words import stems
from .assets import could_be_label, names_assets
from .dates import DateColumn
from .overlaps import Overlaps
from .roles import Rival, Roles, joined
from .sample import MOST, Column, is_within, pair_codes

_FIXED_PLACE = stems("""system cluster plant. site. factory mill. mine. farm park. line. rack
    cabinet building hall. station store. branch hospital ship. vessel cell. werk. *linie standort
    gebaude halle usine ligne batiment planta linea sistema edificio linha fabrica stabilimento lijn
    vestiging""")
_SYSTEM = stems("system sistema")
_MOBILE = stems("""veh bus. truck car. tram loco aircraft tail. plate fleet *fahrzeug kennzeichen
    engin. immatric veic placa frota mezzo targa voertuig kenteken""")
_UNIQUE = stems("seri sn. vin. uuid")
_NUMBER = re.compile(r"(\d+)\D*$")
_MOST_PLACES = 12


def find_place(roles: Roles, failed: DateColumn | None, overlaps: Overlaps | None) -> None:
    """Make a place part of the asset's name, or note that as a rival reading."""
    if len(roles["asset"]) != 1 or roles.given("asset"):
        return
    [asset] = roles["asset"]
    codes = asset.codes
    for group in roles["group"]:
        codes = pair_codes(codes, group.codes)
    order = np.lexsort((failed.times, codes)) if failed else np.argsort(codes, kind="stable")
    follows_own = np.diff(codes[order]) == 0
    restarts, doubts = _could_restart(asset), []
    for place in [each for each in roles.free if _could_be_place(each)][:_MOST_PLACES]:
        pairs = pair_codes(codes, place.codes)
        moves = (np.diff(place.codes[order]) != 0)[follows_own]
        by_chance = 1 - ((np.bincount(place.codes) / len(codes)) ** 2).sum()
        # A machine that is moved stays a while. Namesakes take turns.
        take_turns = moves.sum() >= 5 and moves.mean() > 0.3 * by_chance
        is_fixed = (
            restarts and names_assets(place) if place.says(w.ASSET) else place.says(_FIXED_PLACE)
        )
        is_shared = take_turns or (is_fixed and restarts and pairs.max() > 1.2 * codes.max())
        is_same = overlaps and overlaps.ratio(codes, place.codes) < 0.2
        if is_same or not is_shared or is_within(place.codes, codes):
            continue
        is_place = is_fixed or place.says(w.PLACE)
        is_beside = place.position == asset.position - 1 and asset.is_numeric
        # "System" may be the part that failed, such as the brakes.
        names_parts = place.says(_SYSTEM) and not any(map(_is_short, place.glance))
        is_likely = not names_parts and (is_fixed or (restarts and (is_place or is_beside)))
        is_shown = overlaps is not None and _overlap_by_chance(overlaps, codes, place.codes)
        is_usual = take_turns and is_fixed and restarts and not asset.says(_MOBILE)
        if is_shown or (is_likely and is_usual and pairs.max() < MOST * len(pairs)):
            roles.add_place(place)
            roles.rivals.append(Rival({"asset_column": asset.name}, not (is_shown and is_likely)))
            return
        if is_likely:
            doubts.append(Rival({"asset_column": joined([place, asset])}, is_likely=True))
    roles.rivals += doubts


def _overlap_by_chance(overlaps: Overlaps, names: Integers, places: Integers) -> bool:
    """Tell whether namesakes in two places are down together about as often as any two assets.

    One machine's outages overlap less. Several jobs during one outage overlap more.
    """
    seen, expected = overlaps.shared(names, places)
    within_place = overlaps.shared(pair_codes(names, places))[0]
    return max(3, 0.4 * expected, 4 * within_place) <= seen <= 3 * expected + 2


def _could_be_place(column: Column) -> bool:
    others = (w.ASIDE, w.STATE, w.FAILURE, w.REASON, w.KIND, w.MAKE, w.ORDER)
    times = (w.DATE, w.TIME, w.CLOCK, w.MONTH, w.YEAR)
    is_work = column.says(w.WORK) and not column.says(_FIXED_PLACE)
    if is_work or column.says(*others, *times) or len(column.counts) < 2:
        return False
    return column.repeats and could_be_label(column)


def _could_restart(asset: Column) -> bool:
    """Tell names such as 1, 2, "Pump 1" and "Filler" from those such as 4828 and "P-101"."""
    numbers = [int(found[1]) for each in asset.counts if (found := _NUMBER.search(each))]
    if asset.says(_UNIQUE):
        return False
    return 2 * len(numbers) < len(asset.counts) or min(numbers, default=0) <= 2


def _is_short(name: str) -> bool:
    return len(name) <= 2 or any(map(str.isdigit, name))
