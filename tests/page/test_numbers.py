"""Numbers as they are typed, and as they are shown."""

import pytest


@pytest.fixture
def call(shared_tab):
    def run(module, expression, *arguments):
        script = (
            f"async given => (await import('./static/page/{module}.js')).{expression}(...given)"
        )
        return shared_tab.page.evaluate(script, list(arguments))

    return run


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("30,000", [30_000]),
        ("30.000", [30_000, 30]),
        ("1,500", [1500, 1.5]),
        ("1.125", [1.125, 1125]),
        ("0,125", [0.125]),
        ("38,5", [38.5]),
        ("1.234,5", [1234.5]),
        ("1,234.5", [1234.5]),
        ("1.234.567", [1_234_567]),
        ("12,34,567", [1_234_567]),
        ("30\u202f000", [30_000]),
        ("30'000.50", [30_000.5]),
        ("-1 200", [-1200]),
        ("€ 900", [900]),
        ("2e-3", [0.002]),
        *((text, []) for text in ("1,2,3", "1.234.5", "1 2", "12 h", "1e999", "-", "0x10")),
    ],
)
def test_a_typed_number_has_these_readings_in_english(call, text, readings):
    assert call("form/numbers", "readingsOf", text) == readings


@pytest.mark.parametrize(
    ("expression", "given", "expected"),
    [
        ("WHOLE.read", "1.200", 1200),
        ("PERCENT.read", "99,999 %", 0.99999),
        ("PLAIN.show", 1.125, "1.1250"),
        ("CLOCK.read", "730", "07:30"),
    ],
)
def test_a_field_s_kind_leaves_one_reading(call, expression, given, expected):
    assert call("form/numbers", expression, given) == expected


@pytest.mark.parametrize(
    ("function", "arguments", "text"),
    [
        ("allBut", [1e-5], "99.999%"),
        ("allBut", [1 - 0.98], "98%"),
        ("allBut", [0.020001], "97.99%"),
        ("allBut", [3.21e-8], "99.9999967%"),
        ("allBut", [0], "over 99.9999999%"),
        ("percent", [0.99999], "99.999%"),
        ("chance", [0.8996], "89%"),
        ("chance", [1], "over 99%"),
        ("lostTime", [87.6], "87.6 hours"),
        ("lostTime", [0.0876], "5.26 minutes"),
        ("lostTime", [1e-36], "under a second"),
        ("duration", [0.25, "day"], "6 hours"),
        ("duration", [1e30, "year"], "1.0e+30 years"),
        ("number", [1234567.8], "1,234,568"),
        ("number", [-0.012345], "-0.0123"),
        ("shift", [0.07, 2], 7),
    ],
)
def test_numbers_read_as_a_planner_would_say_them(call, function, arguments, text):
    assert call("format", function, *arguments) == text


def test_overlapping_hours_count_once_and_a_night_runs_into_the_next_day(call):
    sunday_night = {"days": ["sun"], "start": "22:00", "end": "06:00"}
    assert call("week", "hoursAWeek", [sunday_night, {"days": ["mon"], "end": "08:00"}]) == 10
