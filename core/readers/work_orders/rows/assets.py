"""Numbering a file's assets and groups, and finding names that may be misspelt."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from ....kernels import Integers
from ....validation import quoted
from ...tables.cells import LONGEST, folded, spelled
from .cells import Labels

NO_ASSET = -1

_NO_NAMES = frozenset({"", "-", "null", "none", "n/a", "#n/a", "nan", "false", "\\n"})
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_MISTAKEN = str.maketrans("oil", "011")
_MOST_LISTED = 5
_MOST_COMPARED = 2_000


class Assets:
    """The asset of each row. An asset is its group and its name together."""

    def __init__(self, names: Sequence[Labels], groups: Labels | None, rows: int) -> None:
        """`names` has no column, or the asset's, or a place's and then the asset's."""
        nameless = Labels([""], np.zeros(rows, np.int64))
        self.are_named = bool(names)
        self._names = names[-1].merged(_spelling) if names else nameless
        for places in names[:-1]:
            self._names = _in_places(self._names, _filled_in(places, self._names))
        self.groups = _filled_in(groups, self._names) if groups else nameless
        named = (self._names.codes != NO_ASSET) & (self.groups.codes != NO_ASSET)
        pairs = self.groups.codes * len(self._names.texts) + self._names.codes
        distinct, codes = np.unique(pairs[named], return_inverse=True)
        self.codes: Integers = np.full(rows, NO_ASSET)
        """For each row."""
        self.codes[named] = codes
        self.group_of, self._name_of = np.divmod(distinct, max(len(self._names.texts), 1))
        """For each asset."""

    def group_called(self, name: str) -> int | None:
        """Find a group by its name, however that is spelt."""
        return self._group_numbers.get(_spelling(name) or "")

    @cached_property
    def _group_numbers(self) -> dict[str, int]:
        return {_spelling(text) or "": number for number, text in enumerate(self.groups.texts)}

    def text(self, asset: int) -> str:
        """Return an asset's name as it is first written."""
        return self._names.texts[int(self._name_of[asset])][:LONGEST]

    def name(self, asset: int) -> str:
        """Quote an asset's name, with its group if there are several."""
        name = quoted(self.text(asset))
        group = quoted(self.groups.texts[self.group_of[asset]])
        return f"{name} in {group}" if len(self.groups.texts) > 1 else name

    def rarest(self, failures: Integers) -> str:
        """Name the assets with the fewest of some `failures`, and the names most like theirs."""
        assets, counts = np.unique(failures, return_counts=True)
        order = np.argsort(counts, kind="stable")
        names = [self.name(asset) for asset in assets[order[::-1][:_MOST_COMPARED]]]
        listed = []
        for index in order[:_MOST_LISTED]:
            name = self.name(assets[index])
            like = get_close_matches(name, [each for each in names if each != name], 1, 0.8)
            is_rare = 3 * counts[index] <= np.median(counts)
            hint = f", much like {like[0]}" if like and is_rare else ""
            listed.append(f"{name} ({counts[index]:,}{hint})")
        return ", ".join(listed)

    def look_alikes(self, assets: Integers) -> str:
        """Name the assets that differ only in punctuation, zeros, or O for 0 and I for 1."""
        alike = defaultdict(list)
        for asset in assets[: 10 * _MOST_COMPARED].tolist():
            words = spelled(self.text(asset))
            words = re.sub(r"(?<=\d)[oil]\b|(?<![a-z])[oil](?=\d)", _as_digit, words)
            # "1-11" and "11-1" stay apart.
            outline = re.sub(r"(?<!\d) | (?!\d)", "", _LEADING_ZEROS.sub("", words))
            alike[self.group_of[asset], outline].append(asset)
        pairs = [each[:3] for each in alike.values() if len(each) > 1][:_MOST_LISTED]
        return "; ".join(" and ".join(map(self.name, each)) for each in pairs)


def _filled_in(groups: Labels, names: Labels) -> Labels:
    """Give a row with a blank group the one that its asset has in other rows.

    If the name is in several groups, the row's asset is not known. If in none, the group is "".
    """
    texts, codes = groups.merged(_spelling)
    blank, named = codes < 0, names.codes != NO_ASSET
    if not blank.any():
        return Labels(texts, codes)
    lowest, highest = np.full(len(names.texts) + 1, len(texts)), np.full(len(names.texts) + 1, -1)
    if names.texts != [""]:
        np.minimum.at(lowest, names.codes[~blank & named], codes[~blank & named])
        np.maximum.at(highest, names.codes[~blank & named], codes[~blank & named])
    own = np.where(highest > lowest, NO_ASSET, lowest)
    return Labels([*texts, ""], np.where(blank, own[names.codes], codes))


def _in_places(names: Labels, places: Labels) -> Labels:
    named = (names.codes != NO_ASSET) & (places.codes != NO_ASSET)
    pairs = places.codes * len(names.texts) + names.codes
    distinct, own = np.unique(pairs[named], return_inverse=True)
    codes = np.full(len(named), NO_ASSET)
    codes[named] = own
    parts = (divmod(pair, len(names.texts)) for pair in distinct.tolist())
    return Labels([f"{places.texts[a]} / {names.texts[b]}" for a, b in parts], codes)


def _as_digit(letter: re.Match[str]) -> str:
    return letter[0].translate(_MISTAKEN)


def _spelling(cell: str) -> str | None:
    """Case, padding and a number's leading zeros make no difference."""
    name = folded(cell[:LONGEST]).strip(" ='\"\0\u200b\ufeff")
    if name in _NO_NAMES:
        return None
    return name.removesuffix(".0").lstrip("0") if name.removesuffix(".0").isdigit() else name
