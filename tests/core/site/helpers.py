"""What several tests of sites do with a site or its result."""

import pytest

from sparewise.core.site.records import Site


def changed(site, path, value):
    """Replace the value at a pointer."""
    place = site
    *parents, last = [int(step) if step.isdigit() else step for step in path.split("/")]
    for step in parents:
        place = place[step]
    place[last] = value
    return site


def stocked(site, design):
    """Give a site these spares, repairmen and spare machines."""
    lists = ("parts", "spares"), ("crews", "repairmen"), ("fleets", "spare_machines")
    for (kind, name), numbers in zip(lists, design, strict=True):
        for entry, number in zip(site.get(kind, []), numbers, strict=True):
            entry[name] = int(number)
    return Site(**site)


def assert_near(entry, **expected):
    """Each measure is within two half-widths, and those are small enough to mean something."""
    for name, value in expected.items():
        half_width = getattr(entry.half_widths, name)
        assert getattr(entry, name) == pytest.approx(value, abs=2 * half_width), name
        assert half_width <= 0.05 * value, name


def codes(result):
    return [warning.code for warning in result.warnings]
