"""The columns of SAP PM, Maximo, Fiix and Odoo, which are taken on their names alone."""

from ...tables import key
from ..options import FitOptions

TIMES_OF_DAY = {
    "AUSVN": "AUZTV",
    "MalfunctionStartDate": "MalfunctionStartTime",
    "AUSBS": "AUZTB",
    "MalfunctionEndDate": "MalfunctionEndTime",
}
"""The column that holds the time of day for each of these dates."""

TYPES = (
    *("worktype", "maintenance_type", "Work Order Type", "WO Type", "Job Type"),
    *("Order Type", "AUART", "Notification Type", "QMART"),
)
FLAGS = ("MSAUS", "MaintenanceObjectIsDown", "Breakdown", "Breakdown Indicator")

KNOWN_NAMES: dict[str, tuple[str, ...]] = {
    "asset": (
        *("asset", "EQUNR", "Equipment", "assetnum", "equipment_id", "intAssetID", "Asset Name"),
    ),
    "failed_at": (
        *("failed_at", "AUSVN", "MalfunctionStartDate", "faildate", "dtmOfflineFrom"),
        *("reportdate", "request_date"),
    ),
    "failed_at_time": ("AUZTV", "MalfunctionStartTime"),
    "repair_started_at": ("repair_started_at", "actstart"),
    "restored_at": (
        *("restored_at", "AUSBS", "MalfunctionEndDate", "actfinish", "dtmOffLineTo"),
        *("close_date", "Completed On"),
    ),
    "restored_at_time": ("AUZTB", "MalfunctionEndTime"),
    "work_type": (*TYPES, "Type", *FLAGS),
    "status": ("status",),
}
"""For each role, in order of preference."""


class KnownHeader:
    """Tells whether a row names an asset, a failure and its end, by known or given names."""

    def __init__(self, options: FitOptions) -> None:
        self._keys = []
        for role in ("asset", "failed_at", "restored_at"):
            given = getattr(options, f"{role}_column")
            self._keys.append(set(map(key, KNOWN_NAMES[role] if given is None else [given])) - {""})

    def __call__(self, cells: list[str]) -> bool:
        keys = {key(cell) for cell in cells if cell}
        return not any(map(keys.isdisjoint, self._keys))
