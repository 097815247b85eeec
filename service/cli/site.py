"""`sparewise site`: a request, a parts list or both in, and the site's measures or plan out."""

import json
from argparse import Namespace
from typing import Any

from sparewise.core.readers.parts import PartsListOptions, read_parts_list
from sparewise.core.readers.tables import Limits
from sparewise.core.validation import quoted

from ..kinds import KINDS, load
from ..requests.parsing import parse_json, validate_fields
from ..settings import Settings
from .questions import answer
from .terminal import CommandError, print_warnings, read_input

_FIELDS_OF_A_SEARCH = {"search", "constraints", "objective"}
_FLAGS_OF_A_LIST = ("fleet", "crew", "target", "max_purchase")


def run(options: Namespace, settings: Settings) -> None:
    """Read the site, judge it or search it, and print the result as the options say."""
    file = read_input(options.file, settings, load(KINDS["site"].request).size_setting)
    fields: Any
    if _is_a_request(file, options.file):
        _refuse(options, _FLAGS_OF_A_LIST, "is for a parts list. Put it into the request.")
        fields = parse_json(file, settings.max_nesting)
        if options.parts:
            _add_parts(
                fields, read_input(options.parts, settings, "max_upload_bytes"), options, settings
            )
        else:
            _refuse(options, ("columns", "sheet", "encoding"), "is for a parts list.")
    else:
        _refuse(options, ("parts",), "adds a list to a JSON request, but this file is not one.")
        fields = _request_for(_read_list(file, None, options, settings), options)
    is_search = isinstance(fields, dict) and not _FIELDS_OF_A_SEARCH.isdisjoint(fields)
    kind = KINDS["site_optimize" if options.optimize or is_search else "site"]
    answer(kind, fields, options, settings)


def _is_a_request(file: bytes, name: str | None) -> bool:
    start = file[:400].decode(json.detect_encoding(file), "ignore").lstrip()
    return start[:1] in ("{", "") or (name or "").lower().endswith(".json")


def _refuse(options: Namespace, flags: tuple[str, ...], why: str) -> None:
    for flag in (each for each in flags if getattr(options, each) is not None):
        raise CommandError(f"--{flag.replace('_', '-')} {why}")


def _read_list(file: bytes, unit: object, options: Namespace, settings: Settings) -> dict[str, Any]:
    given = {name: getattr(options, name) for name in ("columns", "sheet", "encoding")}
    reading = validate_fields(given | {"time_unit": unit}, PartsListOptions)
    limits = Limits(settings.max_upload_rows, settings.max_unpacked_bytes)
    listing = read_parts_list(file, reading, limits)
    print_warnings(listing.warnings)
    return listing.model_dump(exclude_unset=True)


def _add_parts(fields: Any, file: bytes, options: Namespace, settings: Settings) -> None:
    site = fields.get("site") if isinstance(fields, dict) else None
    if not isinstance(site, dict) or site.get("parts"):
        raise CommandError("With --parts, the request needs a site with no parts of its own.")
    site["parts"] = _read_list(file, site.get("time_unit"), options, settings)["parts"]


def _request_for(listing: dict[str, Any], options: Namespace) -> dict[str, Any]:
    """The fleets run, and the crews work, round the clock."""
    fleets = _sized(listing["fleets"], options.fleet, "fleet", "machines")
    crews = _sized(listing["crews"], options.crew, "crew", "repairmen")
    request: dict[str, Any] = {
        "site": {"fleets": fleets, "crews": crews, "parts": listing["parts"]}
    }
    wanted = {
        "min_operating_share" if fleets else "min_fill_rate": options.target,
        "max_purchase": options.max_purchase,
    }
    if constraints := {name: value for name, value in wanted.items() if value is not None}:
        request["constraints"] = constraints
    return request


def _sized(
    names: list[str], sizes: list[tuple[str, int]] | None, flag: str, field: str
) -> list[dict[str, object]]:
    given = dict(sizes or ())
    if len(given) < len(sizes or ()):
        raise CommandError(f"--{flag} names one {flag} twice. Keep one.")
    if missing := [name for name in names if name not in given]:
        flags = " ".join(f"--{flag} {quoted(f'{name}=N')}" for name in missing)
        raise CommandError(f"The list does not say how many {field} there are. Add {flags}.")
    if unknown := [name for name in given if name not in names]:
        raise CommandError(f"The list has no {flag} named {quoted(unknown[0])}.")
    return [{"name": name, field: given[name]} for name in names]
