"""From the rows of a parts list to parts. A part may have a row for each fleet."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ...errors import InvalidInputError
from ...plans import checkpoint
from ...site.records import Part
from ...validation import dotted, quoted, validated
from ..tables import Column, Row, key, tidy
from ..tables.cells import folded
from ..tables.stock import is_total
from ..tables.words import stems, words_of
from .cells import Cells
from .columns import CAUSES

MOST_FAULTS = 100

_ONLY_FLEET = "fleet"
_VENDOR = stems("""vendor supplier oem. contractor subcontract manufacturer third_party 3rd_party
    outsourc external$ outside$ external_repair outside_repair external_shop extern$ externe$
    externo$ esterno$ lieferant hersteller fremdfirma fournisseur prestataire sous_trait proveedor
    fabricant fornecedor terceir fornitore leverancier""")
_IN_BLOCKS = {
    "mean_life": ("failure", "mean_time"),
    "failure_rate": ("failure", "rate"),
    "repair_time": ("repair", "mean_time"),
    "repair_rate": ("repair", "rate"),
    "repair_scv": ("repair", "scv"),
    "repair_distribution": ("repair", "distribution"),
    "crew": ("repair", "crew"),
}
"""Where a column goes in a `Part`, if not under its own name."""
_NOT_VALUES = ("fleet", "quantity", "unit", "price_unit")


@dataclass
class Listing:
    """What the rows with one name say together."""

    first: Row
    values: dict[str, str | float] = field(default_factory=dict)
    quantities: dict[str, float] = field(default_factory=dict)
    rows: dict[tuple[str | int, ...], Row] = field(default_factory=dict)
    """The row that gave each field, and each entry of `fitted`."""
    is_faulty: bool = False


class Listings:
    """Gathers rows by name, and goes on past a bad cell so as to name the others too."""

    def __init__(self, rows: Sequence[Row], cells: Cells, header: Sequence[str]) -> None:
        self.by_name: dict[str, Listing] = {}
        self.faults: list[InvalidInputError] = []
        self._cells, self._spellings = cells, dict[tuple[str, str], str]()
        for row in rows:
            checkpoint()
            if len(self.faults) < MOST_FAULTS and not _is_total(row, cells) and row[1] != header:
                with self._noting_faults():
                    self._add(row, len(header))

    def parts(self) -> list[Part]:
        """Make a part of each listing that has no fault."""
        parts = []
        for listing in self.by_name.values():
            if len(self.faults) < MOST_FAULTS and not listing.is_faulty:
                with self._noting_faults():
                    parts.append(_part(listing, self._cells))
        return parts

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InvalidInputError as fault:
            self._note(fault)

    def _note(self, fault: InvalidInputError) -> None:
        if all(fault.path != each.path for each in self.faults):
            self.faults.append(fault)

    def _add(self, row: Row, width: int) -> None:
        cells, faults_before = self._cells, len(self.faults)
        if any(cell.strip() for cell in row[1][width:]):
            raise cells.refusal(row, "", "It has more cells than the header. Quote any comma.")
        values: dict[str, str | float] = {}
        for name in cells.columns:
            try:
                if name not in _NOT_VALUES and (value := cells.value(row, name)) is not None:
                    values[name] = value
            except InvalidInputError as fault:
                self._note(fault)
        if not key(str(values.get("name", ""))):  # A rule of dashes is no name either.
            if values.keys() & CAUSES or cells.text(row, "fleet"):
                raise cells.refusal(row, "name", "The part has no name.")
            return
        if "crew" in values:
            values["crew"] = self._first_spelling("crew", str(values["crew"]))
        listing = self.by_name.setdefault(str(values["name"]), Listing(row))
        with self._noting_faults():
            fleets = [self._first_spelling("fleet", fleet) for fleet in cells.fleets(row)]
            _add_fleets(listing, row, fleets, cells)
            _add_values(listing, row, values, cells)
        listing.is_faulty |= len(self.faults) > faults_before

    def _first_spelling(self, kind: str, name: str) -> str:
        return self._spellings.setdefault((kind, folded(name).removesuffix(".").rstrip()), name)


@lru_cache(maxsize=256)
def _is_vendor(crew: str) -> bool:
    return bool(_VENDOR.search(words_of(crew)))


def _is_total(row: Row, cells: Cells) -> bool:
    name = tidy(cells.written(row, "name"))
    return is_total(name or next(filter(str.strip, row[1]), ""))


def _add_fleets(listing: Listing, row: Row, fleets: list[str], cells: Cells) -> None:
    if not fleets and row is not listing.first:
        detail = f"Row {listing.first[0]} lists this part too. Give each part its own name."
        raise cells.refusal(row, "name", detail)
    quantities = cells.quantities(row)
    names = fleets or [""]
    if len(quantities) not in (0, 1, len(names)):
        detail = f"There are {len(quantities)} quantities for {len(fleets)} fleets."
        raise cells.refusal(row, "quantity", detail)
    for fleet, quantity in zip(names, (quantities or [1]) * len(names), strict=False):
        if fleet in listing.quantities:
            detail = f"The part is listed for {quoted(fleet)} already. Add up the quantities."
            raise cells.refusal(row, "fleet", detail)
        listing.rows["fitted", len(listing.quantities)] = row
        listing.quantities[fleet] = quantity


def _add_values(listing: Listing, row: Row, values: dict[str, str | float], cells: Cells) -> None:
    for name, value in values.items():
        first = listing.rows.setdefault((name,), row)
        if listing.values.setdefault(name, value) != value:
            raise cells.refusal(
                row,
                name,
                f"Row {first[0]} has {quoted(cells.text(first, name))} for the same part. The rows "
                "of one part may differ only in fleet and quantity.",
            )


def _part(listing: Listing, cells: Cells) -> Part:
    checkpoint()
    values, columns = dict(listing.values), cells.columns
    if _is_vendor(str(values.get("crew", ""))):
        del values["crew"]
    if not (values.get("repair_time") or values.get("repair_rate") or values.get("crew")):
        values = {name: v for name, v in values.items() if not name.startswith("repair_")}
    fields: dict[str, Any] = {}
    for name, value in values.items():
        block, inner = _IN_BLOCKS.get(name, ("", name))
        place = fields.setdefault(block, {}) if block else fields
        place[inner] = str(value).lower() if inner == "distribution" else value
    unnamed = _ONLY_FLEET if "failure" in fields and "fleet" not in columns else ""
    fitted = [{"fleet": fleet or unnamed, "quantity": n} for fleet, n in listing.quantities.items()]
    if any(each["fleet"] for each in fitted):
        fields["fitted"] = fitted
    try:
        return validated(Part, **fields)
    except InvalidInputError as fault:
        name = _column_at(fault.path, columns)
        row = listing.rows.get(fault.path[:2]) or listing.rows.get((name,), listing.first)
        detail = fault.detail.replace(f"{dotted(fault.path)} is", "It is", 1)
        raise cells.refusal(row, name, detail) from None


def _column_at(path: tuple[str | int, ...], columns: Mapping[str, Column]) -> str:
    """Find the field whose column holds what a path into a `Part` leads to."""
    if path[0] == "fitted":
        return "quantity" if path[-1] == "quantity" else "fleet"
    inside = (name for name, place in _IN_BLOCKS.items() if place[: len(path)] == path)
    return next((name for name in inside if name in columns), str(path[0]))
