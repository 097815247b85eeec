"""Other work, mixed into a file of breakdowns, is left out or pointed out."""

import pytest

from tests.work_orders import HEADER, bus_depot, csv_of, warnings, workbook_of

BREAKDOWNS = bus_depot()[:120]
VISITS = [
    [f"Bus {day:02}", *(f"2025-02-{day:02} {time}" for time in ("08:05", "08:05", "10:05"))]
    for day in range(1, 29)
]


def mixed(breakdown, visit, *columns):
    """Each of `breakdown` and `visit` is the cells of `columns`, with commas between."""
    rows = [[*row, breakdown] for row in BREAKDOWNS] + [[*row, visit] for row in VISITS]
    return csv_of(rows, [*HEADER, *(columns or ["worktype"])])


def skipped(result):
    return {each.reason: each.count for each in result.rows.skipped_by_reason}


@pytest.fixture(scope="module")
def same(fit):
    """Check that a file gives the fit of the breakdowns alone, and count what it skips."""
    clean = fit(csv_of(BREAKDOWNS), machines=40)

    def same(file, **options):
        result = fit(file, machines=40, **options)
        assert (result.estimates, result.warnings) == (clean.estimates, [])
        return skipped(result)

    return same


@pytest.mark.parametrize(
    "planned",
    [
        *("PM", "PM - Preventive", "INSP", "CAL", "PdM", "PPM", "Planned", "Scheduled service"),
        *("Préventive", "Präventiv", "Praeventiv", "Vorbeugend", "Preventivo", "Preventative"),
        *("Safety inspection", "Kalibrierung", "PM02 Preventive", "pm_weekly", "Planifié"),
    ],
)
def test_planned_work_is_left_out(same, planned):
    assert same(mixed("CM", planned)) == {"preventive": 28}


@pytest.mark.parametrize(
    "breakdown",
    [
        *("EM", "CM - Corrective", "Unplanned", "Un-planned", "Not scheduled", "Non planifié"),
        *("Ungeplant", "Correctif", "Korrektiv", "Störung", "Break-down", "PM01 Corrective"),
    ],
)
def test_known_breakdowns_get_no_warning(same, breakdown):
    assert same(mixed(breakdown, "PM")) == {"preventive": 28}


@pytest.mark.parametrize(
    "unclear",
    [
        "PM01",
        "PM-01",
        "Planned repair",
        "Non-PM",
        "Non-emergency",
        "Preventable damage",
        "Caliper",
        "",
    ],
)
def test_an_unclear_type_counts_and_is_pointed_out(fit, unclear):
    result = fit(mixed("CM", unclear))
    values = warnings(result)["unknown_work_types"].values
    assert values == {"count": 28, "rows": 148, "types": [unclear]}


def test_only_rows_that_are_used_are_pointed_out(fit):
    result = fit(mixed("CM", "PM01"), observed_from="2025-03-01")
    assert "unknown_work_types" not in warnings(result)


def test_an_empty_column_of_types_says_nothing(same):
    assert same(csv_of(BREAKDOWNS, [*HEADER, "worktype"])) == {}


@pytest.mark.parametrize("column", ["Type", "Work Type", "Order type", "AUART"])
def test_columns_of_types(same, column):
    assert same(mixed("CM", "PM", column)) == {"preventive": 28}


@pytest.mark.parametrize(
    ("column", "breakdown", "visit"),
    [
        ("Job Class", "Breakdown", "Service"),
        ("Art", "Reparatur", "UVV-Prüfung"),
        ("Leistung", "Störung", "Jahreswartung"),
        ("Type", "Dépannage", "Visite réglementaire"),
        ("Clase", "Avería", "Revisión"),
        ("Soort", "Storing", "Grote beurt"),
    ],
)
def test_upkeep_beside_a_breakdown_is_left_out(fit, column, breakdown, visit):
    result = fit(mixed(breakdown, visit, column), machines=40)
    assert skipped(result) == {"preventive": 28}
    assert result.estimates == fit(csv_of(BREAKDOWNS), machines=40).estimates


@pytest.mark.parametrize("column", ["Art", "Quux"])
def test_an_unknown_label_beside_a_bare_breakdown_is_pointed_out(fit, column):
    result = fit(mixed("Reparatur", "Umbau", column))
    assert warnings(result)["unknown_work_types"].values["types"] == ["Umbau"]


def test_causes_are_not_kinds_of_work(fit):
    result = fit(mixed("Fault", "Lubrication", "Cause"), machines=40)
    assert (result.rows.used, "unknown_work_types" in warnings(result)) == (148, False)


def test_a_bare_type_gives_way_to_a_better_name(same):
    assert same(mixed("PM motor,CM", "Pump,PM", "Type", "worktype")) == {"preventive": 28}


@pytest.mark.parametrize("column", ["MSAUS", "Breakdown"])
@pytest.mark.parametrize("cells", [("X", ""), ("Yes", "No"), ("WAHR", "FALSCH"), ("✓", "-")])
def test_flags(same, column, cells):
    assert same(mixed(*cells, column)) == {"not_breakdown": 28}


def test_flags_in_a_workbook(same):
    rows = [[*row, True] for row in BREAKDOWNS] + [[*row, False] for row in VISITS]
    assert same(workbook_of(Orders=[[*HEADER, "Breakdown"], *rows])) == {"not_breakdown": 28}


def test_a_ticked_flag_settles_an_unclear_type(same):
    assert same(mixed("PM01,X", "PM02,", "AUART", "MSAUS")) == {"not_breakdown": 28}


def test_a_description_under_a_flags_name_is_no_unticked_flag(fit):
    result = fit(mixed("Flat tyre", "Leak", "Breakdown"))
    assert warnings(result)["unknown_work_types"].values["types"] == ["Flat tyre", "Leak"]


def test_a_flag_that_is_seldom_ticked_is_pointed_out_and_can_be_overridden(fit, same):
    rows = [[*row, "CM", "" if i % 10 else "X"] for i, row in enumerate(BREAKDOWNS)]
    file = csv_of(rows, [*HEADER, "worktype", "MSAUS"])
    result = fit(file)
    assert skipped(result) == {"not_breakdown": 108}
    assert warnings(result)["few_marked_breakdowns"].values["count"] == 108
    assert same(file, work_type_column="worktype") == {}
    assert same(file, work_type_column="MSAUS", breakdown_values="X,") == {}
    meant = fit(file, work_type_column="MSAUS", breakdown_values="X")
    assert "few_marked_breakdowns" not in warnings(meant)


def test_a_flag_that_is_never_ticked_is_refused_with_the_way_out(refusal, same):
    file = csv_of(BREAKDOWNS, [*HEADER, "MSAUS"])
    assert "breakdown_values" in str(refusal(file))
    assert same(file, breakdown_values=",") == {}


def test_a_named_column_follows_the_built_in_rule(same):
    assert same(mixed("CM", "PM", "Art"), work_type_column="art") == {"preventive": 28}


@pytest.mark.parametrize(
    ("cells", "values"),
    [(("PM01", "PM02"), "pm01"), (("PM", "CM"), "PM"), (("Dégât - B", ""), " degat b ")],
)
def test_breakdown_values_replace_the_rule(same, cells, values):
    assert same(mixed(*cells), breakdown_values=values) == {"not_breakdown": 28}


def test_a_mistyped_breakdown_value_is_pointed_out(fit):
    result = fit(mixed("CM", "EM"), breakdown_values="CM,EN")
    assert warnings(result)["unused_breakdown_values"].values == {"unused": ["EN"]}
    assert '"EM" (28)' in result.rows.skipped_by_reason[0].message


@pytest.mark.parametrize("columns", [("a", "b"), ("AUART", "MSAUS")])
def test_breakdown_values_need_one_column(refusal, columns):
    error = refusal(mixed("PM01,X", "PM02,", *columns), breakdown_values="PM01")
    assert "Give work_type_column" in str(error)


@pytest.mark.parametrize("values", ['"Repair, urgent"', "Repair, urgent", 'x, "repair,urgent"'])
def test_a_breakdown_value_may_have_a_comma(fit, values):
    result = fit(mixed('"Repair, urgent"', '"Repair, planned"'), breakdown_values=values)
    assert skipped(result) == {"not_breakdown": 28}


def test_every_column_that_removes_rows_is_shown_with_its_counts(fit):
    file = mixed("CM,X,COMP", "PM,,CAN", "worktype", "MSAUS", "status")
    shown = {
        (each.column, each.role): [(v.value, v.count, v.counts_as_failure) for v in each.values]
        for each in fit(file).row_filters
    }
    assert shown == {
        ("worktype", "work_type"): [("CM", 120, True), ("PM", 28, False)],
        ("MSAUS", "breakdown_flag"): [("X", 120, True), ("", 28, False)],
        ("status", "status"): [("COMP", 120, True), ("CAN", 28, False)],
    }


def test_a_status_can_be_named_or_ignored(fit):
    assert skipped(fit(mixed("Done", "Cancelled", "Foo"), status_column="Foo")) == {"cancelled": 28}
    assert skipped(fit(mixed("Done", "Cancelled", "Status"), status_column="")) == {}


@pytest.mark.parametrize(
    ("column", "breakdown", "other"),
    [
        ("Work Type", "Reactive", "Non-Repair"),
        ("Work Type", "Reactive", "TEST"),
        ("Result", "Fault", "ok"),
        ("Fault code", "E12", "OK"),
        ("Failure type", "Wear", "No Failure"),
        ("Cause", "Leak", "No fault found"),
        ("Befund", "n.i.O.", "i.O."),
        ("Status", "Stop", "Informational"),
        ("Quux", "Leak", "False alarm"),
    ],
)
def test_rows_that_say_that_nothing_failed_are_left_out(fit, column, breakdown, other):
    result = fit(mixed(breakdown, other, column))
    assert skipped(result) == {"not_breakdown": 28}
    assert "unknown_work_types" not in warnings(result)


@pytest.mark.parametrize(
    ("column", "one", "other"),
    [
        ("Priority", "Emergency", "Normal"),
        ("Status", "Pending", "OK"),
        ("Area", "Paint", "Test"),
        ("Result", "Mended", "Not repairable"),
        ("Cause", "Leak", "Test bench leak"),
    ],
)
def test_the_same_words_elsewhere_remove_nothing(fit, column, one, other):
    assert fit(mixed(one, other, column)).rows.skipped == 0
