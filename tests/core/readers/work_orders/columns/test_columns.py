"""Columns are found by their names and cells, among decoys, or else the file is refused."""

import random
from statistics import fmean

import pytest

from sparewise.core.readers.work_orders import UnclearFileError
from tests.logs import ORDERS, SHAPES, header_of, log_of
from tests.work_orders import bus_depot, csv_of, warnings, workbook_of

PLAIN = "asset=asset; failed_at=failed; restored_at=restored"
ROLES = {"failed": "failed_at", "started": "repair_started_at", "restored": "restored_at"}


def means(with_starts):
    """Work out the two means from the simulation's own times."""
    first, last = ORDERS[0].failed, ORDERS[-1].failed
    down = sum(min(order.restored, last) - order.failed for order in ORDERS)
    begun = [order.started if with_starts else order.failed for order in ORDERS]
    repair = fmean(order.restored - start for order, start in zip(ORDERS, begun, strict=True))
    return (8 * (last - first) - down) / (len(ORDERS) - 1), repair


def check(result, shape):
    held = header_of(shape)
    life, repair = means("started" in held.values())
    assert result.failure.mean_time == pytest.approx(life, rel=1e-4)
    assert result.repair.mean_time == pytest.approx(repair, rel=2e-3)
    assert (result.rows.used, result.observation.machines) == (len(ORDERS), 8)


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_ordinary_headers(fit, shape):
    result = fit(log_of(shape))
    check(result, shape)
    assert "columns_guessed" in warnings(result)
    assert not {"rival_reading", "implausible_reading"} & set(warnings(result))
    for name, held in header_of(shape).items():
        assert held not in ROLES or getattr(result.columns, ROLES[held]) == name


@pytest.mark.parametrize("seed", range(len(SHAPES)))
def test_the_way_a_log_is_saved_does_not_matter(fit, seed):
    rng, shape = random.Random(seed), list(SHAPES.values())[seed]
    patterns = ["%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M %p", "%d-%b-%y %H:%M", "%Y/%m/%d %H.%M"]
    case = rng.choice(
        [str.upper, str.lower, lambda text: text.replace(" ", "_", text[:1].isalpha())]
    )
    text = log_of(shape, rng.choice(",;\t|"), rng.choice(patterns), case, seed)
    is_latin = text.encode("cp1252", "ignore").decode("cp1252") == text
    encoding = rng.choice(["utf-8-sig", "utf-16", "cp1252" if is_latin else "utf-8"])
    check(fit((rng.choice(["", "Depot 4\n\n", "# export, v2\n"]) + text).encode(encoding)), shape)


@pytest.mark.parametrize(
    "decoy",
    [
        *("Created=soon", "Due=due", "Modified=after", "Estimated End=about", "Order No=order"),
        *("Planned Hours=estimate", "Technician=badge", "Cost=cost", "Commissioned=installed"),
    ],
)
def test_a_decoy_is_no_end_and_no_asset(fit, decoy):
    result = fit(log_of(f"{decoy}; Date=failed"))
    assert {role: name for role, name in result.columns if name} == {"failed_at": "Date"}
    assert (result.layout, result.repair) == ("failures", None)


def both(candidates):
    return {"failed_at": candidates, "restored_at": candidates}


@pytest.mark.parametrize(
    ("shape", "candidates"),
    [
        ("Gép=asset; Egy=failed; Kettő=started; Három=restored", both("Egy Kettő Három")),
        ("Machine=asset; Failed=failed; Quux=after", {"restored_at": "Quux"}),
        (
            "Machine=asset; Failed=failed; Repaired=restored; Fixed=soon",
            {"restored_at": "Repaired Fixed"},
        ),
        ("Machine=asset; Failed=failed; Campaign End=after", {"restored_at": "Campaign End"}),
        ("Machine=asset; Failed=failed; Finish=due", {"restored_at": "Finish"}),
        ("Machine=asset; Failed=failed; Quux Hours=estimate", {"duration": "Quux Hours"}),
        ("Machine=asset; Quux=failed; Alarm=restored", {"restored_at": "Quux"}),
        ("Machine=asset; Failed=failed; Restored=before", {"restored_at": "Restored"}),
        ("Gép=asset; Hiba=code; Egy=failed; Kettő=restored", {"asset": "Gép Hiba"}),
        ("Szerelő=person; Failed=failed; Restored=restored", {"asset": "Szerelő"}),
        ("Machine=asset; Pump=code; Failed=failed", {"asset": "Machine Pump"}),
        ("Gép=asset; Egy=failed; Kettő=due", both("Egy Kettő")),
        ("Gép=asset; Egy=installed; Kettő=failed", both("Egy Kettő")),
        ("Unit=asset; Failed=failed; Hours=labour; Minutes=minutes", {"duration": "Hours Minutes"}),
        ("Foo=person; Due=due; Modified=after", {"failed_at": "Due Modified", "asset": "Foo"}),
    ],
)
def test_what_is_not_clear_is_refused_once(fit, shape, candidates):
    with pytest.raises(UnclearFileError) as caught:
        fit(log_of(shape))
    error = caught.value
    found = {each.role: " ".join(each.candidates) for each in error.reading.open_roles}
    assert found == candidates
    assert [fault.path for fault in error.faults] == [(f"{role}_column",) for role in candidates]
    assert all(f"{role}_column" in str(error) for role in candidates)
    assert error.reading.preview.header == list(header_of(shape))


def test_outages_that_overlap_are_not_taken_for_one_machines(fit, refusal):
    file = csv_of([row[1::2] for row in bus_depot()], ["Start", "End"])
    assert refusal(file).path == ("machines",)
    named = fit(csv_of(bus_depot()))
    assert fit(file, machines=40).failure.mean_time == named.failure.mean_time


def test_a_named_column_wins_and_an_empty_name_means_none(fit):
    file = log_of("Machine=badge; Foo=asset; Failed=failed; Restored=after; Bar=restored")
    check(fit(file, asset_column="foo", restored_at_column="bar"), PLAIN)
    assert fit(file, asset_column="foo", restored_at_column="").layout == "failures"


@pytest.mark.parametrize("name", ["a + b + c", "a b c"])
def test_a_date_over_three_columns_can_be_named(fit, name):
    shape = "c=failed.day; Unit=asset; b=failed.month; a=failed.year; t=failed.time; d=minutes"
    options = {"failed_at_time_column": "t", "duration_column": "d", "duration_unit": "minute"}
    result = fit(log_of(shape), failed_at_column=name, **options)
    check(result, shape)
    assert result.columns.failed_at == "a + b + c"


def test_a_time_of_day_can_be_named_alone(fit):
    shape = "Unit=asset; Date=failed.date; Quux=failed.time; End Time=restored.time"
    check(fit(log_of(shape), failed_at_time_column="Quux"), shape)


def test_a_duration_needs_a_unit(fit, refusal):
    file = log_of("Machine=asset; Failed=failed; Downtime=minutes")
    assert refusal(file).path == ("duration_unit",)
    check(fit(file, duration_unit="minute"), PLAIN)


def test_a_duration_is_better_than_dates_with_no_times(fit):
    result = fit(log_of("Unit=asset; From=failed.date; To=restored.date; Minutes=minutes"))
    assert result.repair.mean_time == pytest.approx(means(False)[1], rel=2e-3)
    assert result.failure.sample_size == len(ORDERS) - 1


def test_a_duration_that_disagrees_with_the_dates_is_something_else(fit):
    result = fit(log_of("Unit=asset; From=failed.date; To=after.date; Hours=labour"))
    assert (result.columns.restored_at, result.columns.duration) == ("To", None)


def test_known_names_are_taken_as_they_stand(fit):
    result = fit(log_of(f"{PLAIN}; Work Started=started; Downtime (min)=estimate"))
    check(result, PLAIN)
    assert "columns_guessed" not in warnings(result)


@pytest.mark.parametrize(
    "column",
    [
        "Why=Leak/INS",
        "Quux=BRP/Inspection",
        "Grund=Lager/Geplant",
        "Foo=CM/PM",
        "Unplanned=1/0",
        "Status=Unplanned/Planned",
    ],
)
def test_planned_work_in_a_column_of_any_name_is_left_out(fit, column):
    check(fit(log_of(f"{PLAIN}; {column}")), PLAIN)


@pytest.mark.parametrize(
    "column",
    [
        *("Foo=shift", "Done by=initials", "Order status=status", "Foo=note"),
        *("Cause=Bearing failure/Lubrication", "Cause=Wear/Missed inspection"),
        *("Found by=Alarm/Inspection", "Repeat failure=Y/N"),
    ],
)
def test_other_columns_may_have_the_same_words(fit, column):
    assert fit(log_of(f"{PLAIN}; {column}")).rows.skipped == 0


def test_planned_work_in_a_note_is_pointed_out_and_can_be_left_out(fit):
    file = log_of(f"{PLAIN}; Description=Seal worn/Monthly PM of the drive")
    assert "planned_work_suspected" in warnings(fit(file))
    check(fit(file, work_type_column="Description"), PLAIN)


def test_the_sheet_with_the_outages_is_found(fit):
    def rows(shape):
        return [line.split(",") for line in log_of(shape).splitlines()]

    assets, log = rows("Machine=asset; Date=installed"), rows(SHAPES["English"])
    check(fit(workbook_of(Cover=[["Depot 4"]], Assets=assets, Log=log)), SHAPES["English"])


def test_rows_are_sampled_from_the_whole_of_a_long_file(fit):
    header, *rows = log_of(
        "Machine=asset; Failed=failed; Restored=restored; Why=Leak/PM"
    ).splitlines()
    result = fit("\n".join([header, *[rows[0]] * 9_000, *rows[1:] * 10]))
    assert (result.columns.asset, result.columns.work_type) == ("Machine", "Why")
