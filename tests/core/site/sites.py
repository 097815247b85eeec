"""Small sites that several tests share."""

from datetime import datetime, timedelta

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def plain_site(machines=40, spares=4, repairmen=3, life=720, repair=36, **part):
    """One fleet, one part and one crew: the plain fleet with cold spares."""
    return {
        "fleets": [{"name": "buses", "machines": machines}],
        "crews": [{"name": "garage", "repairmen": repairmen}],
        "parts": [
            {
                "name": "bus",
                "fitted": [{"fleet": "buses"}],
                "failure": {"mean_time": life},
                "repair": {"crew": "garage", "mean_time": repair},
                "spares": spares,
                **part,
            }
        ],
    }


def mixed_site():
    """Every feature but hours: shared parts, spare machines, a vendor, scrap, outside demand."""
    return {
        "fleets": [
            {"name": "trams", "machines": 8, "spare_machines": 1, "min_operating": 7, "price": 900},
            {"name": "buses", "machines": 5},
        ],
        "crews": [{"name": "shop", "repairmen": 2, "wage": 3}],
        "parts": [
            {
                "name": "door",
                "fitted": [{"fleet": "trams", "quantity": 2}, {"fleet": "buses"}],
                "failure": {"mean_time": 200},
                "repair": {"crew": "shop", "mean_time": 8, "scv": 0.3},
                "outside_demand": 0.02,
                "spares": 2,
                "price": 50,
                "transit_time": 5,
                "swap_time": 2,
                "scrap_probability": 0.1,
                "lead_time": 60,
            },
            {
                "name": "motor",
                "fitted": [{"fleet": "trams"}],
                "failure": {"mean_time": 300},
                "repair": {"crew": "shop", "mean_time": 20, "scv": 2, "distribution": "lognormal"},
                "spares": 0,
                "price": 400,
            },
            {
                "name": "radio",
                "fitted": [{"fleet": "buses"}],
                "failure": {"mean_time": 150},
                "repair": {"mean_time": 30},
                "transit_time": 10,
                "spares": 1,
                "price": 20,
            },
            {
                "name": "glass",
                "fitted": [{"fleet": "buses"}],
                "failure": {"mean_time": 400},
                "lead_time": 90,
                "swap_time": 6,
                "spares": 1,
                "price": 10,
            },
        ],
    }


def peaks(peak, midday, evening):
    """The machines required in two peaks on weekdays, between them, and later and at weekends."""
    weekday = [("06", "09", peak), ("09", "15", midday), ("15", "19", peak), ("19", "23", evening)]
    return [
        *(
            {"days": WEEKDAYS, "start": f"{a}:00", "end": f"{b}:00", "machines": n}
            for a, b, n in weekday
        ),
        {"days": ["sat", "sun"], "start": "07:00", "end": "22:00", "machines": evening},
    ]


TWO_SHIFTS = [
    {"days": WEEKDAYS, "start": "06:00", "end": "14:00"},
    {"days": WEEKDAYS, "start": "14:00", "end": "22:00"},
]


def bus_depot():
    """100 buses in the peaks, inspected every 10,000 km, and mechanics who are sometimes absent."""
    inspection = {"every": {"time": 10_000, "unit": "km"}, "slack": 0.1, "mean_time": 6}
    buses = {
        "name": "buses",
        "machines": 100,
        "spare_machines": 16,
        "price": 500_000,
        "required": peaks(100, 60, 40),
        "speed": {"distance": 20, "unit": "km"},
        "failure": {"mean_time": 3_000, "unit": "km"},
        "repair": {"crew": "shop", "mean_time": 6, "scv": 0.5},
        "planned_work": [{"name": "inspection", "crew": "shop", **inspection}],
    }
    shop = {"name": "shop", "repairmen": 8, "wage": 45, "absence": 0.15, "shifts": TWO_SHIFTS}
    return {"fleets": [buses], "crews": [shop]}


def machines(name="vans", count=10, life=200, repair=8, **fields):
    """A fleet that breaks down as a whole, and is mended by the crew "shop"."""
    times = {"failure": {"mean_time": life}, "repair": {"crew": "shop", "mean_time": repair}}
    return {"name": name, "machines": count, **times, **fields}


def two_kinds_of_asset():
    """Work orders: 3 pumps that fail every 10 days for 2 hours, and 2 fans every 30 days for 6."""
    rows = ["asset,kind,failed_at,restored_at"]
    for kind, assets, days, hours in ("pump", 3, 10, 2), ("fan", 2, 30, 6):
        for asset in range(assets):
            for day in range(asset, 720, days):
                start = datetime(2023, 1, 2, 8) + timedelta(days=day)
                rows.append(f"{kind} {asset},{kind},{start},{start + timedelta(hours=hours)}")
    return "\n".join(rows).encode()
