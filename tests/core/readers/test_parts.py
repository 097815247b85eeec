"""Parts lists as people keep them."""

import io
import json

import openpyxl
import pytest

from sparewise.core import InvalidInputError
from sparewise.core.readers.parts import read_parts
from sparewise.core.site.records import Site
from sparewise.service.examples import FOLDER


def read(text, **options):
    return read_parts(text.encode(), **options)


def fields(listing):
    return [part.model_dump(exclude_defaults=True) for part in listing.parts]


def codes(listing):
    return [warning.code for warning in listing.warnings]


def test_the_example_list_is_the_example_site():
    listing = read_parts((FOLDER / "tram-depot-parts.csv").read_bytes())
    site = Site(**json.loads((FOLDER / "tram-depot.site.json").read_text())["site"])
    assert listing.parts == site.parts
    assert listing.fleets == [fleet.name for fleet in site.fleets]
    assert set(listing.crews) == {crew.name for crew in site.crews}
    assert not listing.warnings


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Mean time between failures [days]", "10", {"failure": {"mean_time": 240}}),
        ("mtbf_hrs", '"1,200.5"', {"failure": {"mean_time": 1200.5}}),
        ("MTBF", "6 weeks", {"failure": {"mean_time": 1008}}),
        ("Failures per million hours", "50", {"failure": {"rate": 5e-5}}),
        ("Failure rate (% per day)", "12", {"failure": {"rate": 0.005}}),
        ("Annual demand", "876", {"outside_demand": 0.1}),
        ("FIT", "4000", {"failure": {"rate": 4e-6}}),
        ("Failure rate (FIT)", "4000", {"failure": {"rate": 4e-6}}),
        ("Failure rate per 10^6 h", "50", {"failure": {"rate": 5e-5}}),
        ("Ausfallrate [1/h]", "2e-5", {"failure": {"rate": 2e-5}}),
        ("Failure rate (% per day)", "12%", {"failure": {"rate": 0.005}}),
        ("Predicted MTBF (1000 h)", "12", {"failure": {"mean_time": 12_000}}),
        ("Lebensdauer in Tagen", "10", {"failure": {"mean_time": 240}}),
        ("平均故障間隔(時間)", "10", {"failure": {"mean_time": 10}}),
        ("Jahresverbrauch", "876", {"outside_demand": 0.1}),
        ("Consommation mensuelle", "73", {"outside_demand": 0.1}),
        ("Usage last 24 months", "1752", {"outside_demand": 0.1}),
        ("Usage 12M", "876", {"outside_demand": 0.1}),
        ("MTBF (khrs)", "12", {"failure": {"mean_time": 12_000}}),
        ("λ [FIT]", "4000", {"failure": {"rate": 4e-6}}),
        ("Consumo 2024", "876", {"outside_demand": 0.1}),
        ("Demand", "12/day", {"outside_demand": 0.5}),
    ],
)
def test_how_often_a_part_fails(header, cell, expected):
    listing = read(f"Part,{header}\nPump,{cell}\n")
    fitted = {"fitted": [{"fleet": "fleet"}]} if "failure" in expected else {}
    assert fields(listing) == [{"name": "Pump"} | fitted | expected]
    assert not listing.warnings


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Unit price (EUR)", '"€1,250.00"', {"price": 1250}),
        ("Qty on hand", "3", {"spares": 3}),
        ("Min spares", "2", {"min_spares": 2}),
        ("Swap time (min)", "90", {"swap_time": 1.5}),
        ("Swap time", "1:30", {"swap_time": 1.5}),
        ("Swap time", "2h 30m", {"swap_time": 2.5}),
        ("Lieferzeit", "2 Wochen", {"lead_time": 336}),
        ("Wiederbeschaffungszeit (Tage)", "2", {"lead_time": 48}),
        ("Délai d'approvisionnement (jours)", "2", {"lead_time": 48}),
        ("Avg. vendor replenishment lead time [d]", "2", {"lead_time": 48}),
        ("LeadTimeDays", "2", {"lead_time": 48}),
        ("Planned delivery time", "2", {"lead_time": 48}),
        ("Moving average price", "12 kr", {"price": 12}),
        ("Price/unit", "10", {"price": 10}),
        ("price_unit", "850", {"price": 850}),
        ("Price unit,Standard price", "100,40", {"price": 0.4}),
        ("Preis,Preiseinheit", "40,10", {"price": 4}),
        ("Price per 100", "40", {"price": 0.4}),
        ("Price (k€)", "1.5", {"price": 1_500}),
        ("Existencias", "3 uds", {"spares": 3}),
        ("Scrap %", "5", {"scrap_probability": 0.05}),
        ("Scrap rate", "0.5%", {"scrap_probability": 0.005}),
        ("scrap_probability", "0.05", {"scrap_probability": 0.05}),
        ("Swap time (h)", "n/a", {}),
        ("MTTR (h)", "0", {}),
    ],
)
def test_other_columns(header, cell, expected):
    listing = read(f"Part,Demand per hour,{header}\nPump,2,{cell}\n")
    assert fields(listing) == [{"name": "Pump", "outside_demand": 2} | expected]
    assert not listing.warnings


def test_a_european_export_with_a_title_a_total_and_a_row_for_each_fleet():
    listing = read(
        "Spares, depot north;;;;;;;\n"
        "Description;Part no.;Used on;Qty per machine;MTBF (h);Repaired by;TAT (days);Price\n"
        "Pump;00417;Trams;2;12.000;Shop;1,5;1.250,50\n"
        "Pump;00417;Buses;1;;;;\n"
        "Radio;00552;trams | Buses;1 | 3;9.000;Vendor;20;300,00\n"
        ";Total;;;;;;1.550,50\n",
        time_unit="day",
    )
    assert fields(listing) == [
        {
            "name": "00417",
            "fitted": [{"fleet": "Trams", "quantity": 2}, {"fleet": "Buses"}],
            "failure": {"mean_time": 500},
            "repair": {"crew": "Shop", "mean_time": 1.5},
            "price": 1250.5,
        },
        {
            "name": "00552",
            "fitted": [{"fleet": "Trams"}, {"fleet": "Buses", "quantity": 3}],
            "failure": {"mean_time": 375},
            "repair": {"mean_time": 20},
            "price": 300,
        },
    ]
    assert (listing.fleets, listing.crews) == (["Trams", "Buses"], ["Shop"])
    assert codes(listing) == ["columns_ignored", "turnaround_as_work"]


def test_a_comma_parts_only_fleets_that_are_known():
    listing = read('Part,Fleet,MTBF\nA,Trams,9\nB,Buses,9\nC,"Trams, Buses",9\nD,"Vans, old",9')
    assert listing.fleets == ["Trams", "Buses", "Vans, old"]
    assert [each.fleet for each in listing.parts[2].fitted] == ["Trams", "Buses"]


def test_a_workbook_is_read_from_the_sheet_with_the_parts():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes", "Who"])
    sheet = book.create_sheet("Parts")
    sheet.append(["Part number", "Demand per year", "Scrap %", "Repair time (hours)", "Crew"])
    sheet.append([4711, 8.76, 0.05, 2.125, "Shop"])
    sheet["C2"].number_format = "0%"
    book.save(file)
    listing = read_parts(file.getvalue())
    repair = {"crew": "Shop", "mean_time": 2.125}
    assert fields(listing) == [
        {"name": "4711", "outside_demand": 0.001, "scrap_probability": 0.05, "repair": repair}
    ]
    assert not listing.warnings


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Part,MTBF (h),Lead time\nPump,900,30", "assumed_unit"),
        ("Part,Failures\nPump,3", "assumed_unit"),
        ("Part,MTBF (h),Scrap %\nPump,900,0.05", "assumed_shares"),
        ("Part,MTBF (h),Lead time (d)\nPump,900,#N/A", "missing_values"),
        ("Part,MTBF (h),Price\nPump,900,", "missing_values"),
        ("Part,MTBF (h),Qty\nPump,900,", "missing_values"),
        ("Part,MTBF (h),Stock\nPump,900,#N/A", "missing_values"),
        ("Part,MTBF (h),MTTR (h)\nPump,900,3", "no_crews"),
        ("Part,MTBF (h)\nPump,900\nPrinted on Monday", "never_needed"),
        ("Part,MTBF (h),Usage per year\nPump,900,3", "demand_added"),
        ("Part,MTBF (h),Failure rate\nPump,1000,0.001", "columns_ignored"),
        ("Part,MTBF (h),Lead time (working days)\nPump,900,3", "working_days"),
    ],
)
def test_what_was_assumed_or_left_out_is_said(text, code):
    assert codes(read(text)) == [code]


@pytest.mark.parametrize("spelling", ["FITTERS", "Fitters.", "\uff26itters"])
def test_a_crew_spelled_two_ways_is_one_crew(spelling):
    text = f"Part,MTBF (h),MTTR (h),Crew\nPump,900,3,Fitters\nFan,500,2,{spelling}"
    assert read(text).crews == ["Fitters"]


def test_a_named_column_overrules_the_headers():
    text = "Teil,MTBF (h),Cost,Listenpreis,Stock\nPumpe,900,1,250,4"
    listing = read(text, columns={"name": "teil", "price": "Listenpreis", "spares": ""})
    assert listing.columns == {"name": "Teil", "mean_life": "MTBF (h)", "price": "Listenpreis"}
    assert (listing.parts[0].price, listing.parts[0].spares) == (250, 0)
    with pytest.raises(InvalidInputError, match='Did you mean "Listenpreis"'):
        read(text, columns={"price": "Listpreis"})


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("Fan,Trams,1,soon,,,", "MTBF", "not a number"),
        ("Fan,Trams,1,900 km,,,", "MTBF", "not a number"),
        ("Fan,Trams,1,-900,,,", "MTBF", "above 0"),
        ("Fan,Trams,1,,,,", "MTBF", "required"),
        ("Fan,,1,900,,,", "Fleet", "no fleet"),
        ("Fan,Trams,1.5,900,,,", "Qty", "whole number"),
        ("Fan,Trams,#N/A,900,,,", "Qty", "the error #N/A"),
        ("Fan,Trams,1,900,#REF!,2,", "Crew", "the error #REF!"),
        ("Fan,Trams,1,6m,,,", "MTBF", "unclear"),
        ("Fan,Trams,1|2,900,,,", "Qty", "2 quantities"),
        ("Fan,Trams,1,900,Shop,,", "MTTR", "missing"),
        ("Fan,Trams,1,900,,,5", "Scrap", "write 0.05"),
        (",Trams,1,900,,,", "Part", "no name"),
        ("Pump,Buses,1,700,,,", "MTBF", 'Row 2 has "900"'),
        ("Pump,Buses,0,900,,,", "Qty", "at least 1"),
        ("Pump,Trams,1,900,,,", "Fleet", "already"),
        ("Pump,,1,900,,,", "Part", "Row 2 lists"),
    ],
)
def test_a_refusal_points_at_the_row_and_column(row, column, words):
    with pytest.raises(InvalidInputError) as refusal:
        read(f"Part,Fleet,Qty,MTBF,Crew,MTTR,Scrap\nPump,Trams,1,900,,,\n{row}\n")
    assert refusal.value.path == ("rows", 3, column)
    assert refusal.value.detail.startswith(f'Row 3, column "{column}": ')
    assert words in refusal.value.detail


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part,MTBF (km)\nPump,90000", "how often a part fails"),
        ("Thing,MTBF\nPump,900", "names the part"),
        ("Part,MTBF\n", "no parts"),
        ("Part,MTBF,Price\nFan,700,5\nBelt,800,6\nPump,900,1,250", "more cells"),
    ],
)
def test_a_list_that_cannot_be_used_is_refused(text, words):
    with pytest.raises(InvalidInputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "header",
    [
        *("Total price", "Stock value", "Safety stock", "Repair cost", "Price unit", "Supplier"),
        *("Lead time std dev", "Lead time demand", "Last price date", "MTBF source", "Min"),
        "Power consumption (W)",
    ],
)
def test_a_header_about_something_else_is_not_read(header):
    assert list(read(f"Part,MTBF (h),{header}\nPump,900,100").columns) == ["name", "mean_life"]


def test_a_column_that_may_be_the_right_one_is_pointed_out():
    listing = read("Part,MTBF (h),Cost,Price,Wait (days)\nPump,900,1,2,30")
    values = {warning.code: warning.values for warning in listing.warnings}
    assert values["rival_columns"] == {"field": "price", "header": "Price", "rivals": ["Cost"]}
    assert values["no_lead_time"]["candidates"] == ["Wait (days)"]


def test_working_days_become_calendar_days():
    listing = read("Part,MTBF,Lieferzeit (Arbeitstage)\nPump,900,10", time_unit="day")
    assert listing.parts[0].lead_time == 14


@pytest.mark.parametrize("units", [",h,[weeks],EUR", "Part,hours,wk,€", "-,(h),Wochen,"])
def test_a_row_of_units_under_the_header(units):
    listing = read(f"Part,MTBF,Lead time,Price\n{units}\nPump,48,2,5", time_unit="day")
    assert [(part.failure.mean_time, part.lead_time) for part in listing.parts] == [(2, 14)]


@pytest.mark.parametrize("crew", ["Vendor A", "Cummins (vendor)", "OEM repair", "Fremdfirma"])
def test_a_vendor_is_no_crew(crew):
    text = f"Part,MTBF,MTTR,Crew\nPump,900,3,{crew}\nFan,900,3,Outside lighting"
    assert read(text).crews == ["Outside lighting"]


def test_a_name_keeps_no_invisible_characters():
    listing = read("Part,Fleet,MTBF\nOil\xa0pump\0,A,9\n\u200bOil  pump,B,9")
    assert [part.name for part in listing.parts] == ["Oil pump"]


def test_every_bad_cell_is_named():
    with pytest.raises(InvalidInputError) as refusal:
        read("Part,MTBF,Price\nFan,-1,5\nPump,soon,dear\nBelt,9,5")
    paths = [fault.path[1:] for fault in refusal.value.faults]
    assert paths == [(2, "MTBF"), (3, "MTBF"), (3, "Price")]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Item,On hand,Unit cost,Last repair\nA,3,9.5,2025-01-02", "storeroom_list"),
        ("Material,Menge,Buchungsdatum,Auftrag\nA,3,02.01.2025,77", "storeroom_list"),
        ("Item,Price,Demand Jan,Demand Feb,Demand Mar\nA,3,1,0,2", "storeroom_list"),
        ("asset,failed_at,restored_at\nP1,2025-01-06 08:10,2025-01-06 13:25", "work_orders"),
        ("Maschine,Datum,Bauteil,Kosten\nP1,06.01.2025,Lager,90", "work_orders"),
        ("Component,Failures,Failed at\nA,1,2025-01-06\nA,1,2025-02-06", "work_orders"),
        ("Part,Colour\nA,red", "missing_column"),
    ],
)
def test_another_kind_of_file_is_called_that(text, code):
    with pytest.raises(InvalidInputError) as refusal:
        read(text)
    assert refusal.value.code == code
