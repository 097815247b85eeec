"""How many machines a log's fleet has, and each of its groups: as given, or as the file shows."""

import numpy as np

from ....errors import InvalidInputError
from ....kernels import Integers
from ....records import Notice
from ....validation import quoted
from ..columns.roles import listed
from ..rows.log import Log


class FleetSize:
    """Settles the options `machines` and `group_sizes` for one log."""

    def __init__(self, log: Log, assets: Integers, failures: Integers) -> None:
        """`assets` are those that the file shows, and `failures` holds the asset of each outage."""
        self._log, options = log, log.options
        self.warnings: list[Notice] = []
        self.shown = np.bincount(
            log.assets.group_of[assets], minlength=len(log.assets.groups.texts)
        )
        """The assets that the file shows in each group."""
        self.given = self._given_sizes()
        """The sizes of some groups, by their numbers."""
        self.of_groups = self.shown.copy()
        self.of_groups[list(self.given)] = list(self.given.values())
        units, alike = int(self.of_groups.sum()), log.assets.look_alikes(assets)
        self.machines = options.machines or units - options.spares
        if self.machines < 1:
            detail = (
                f"spares is {options.spares:,}, and the file names {units:,} assets. Give machines."
            )
            raise InvalidInputError(detail, "machines")
        fleet = self.machines + options.spares
        if len(assets) > fleet:
            hint = f"These look alike: {alike}. " if alike else ""
            raise InvalidInputError(
                f"The file has breakdowns of {len(assets):,} assets, but machines is "
                f"{self.machines:,} and spares is {options.spares:,}. Those with the fewest "
                f"failures are {log.assets.rarest(failures)}. {hint}"
                "Correct any misspelt name, raise machines, or export this fleet alone. An asset "
                "that replaced another must have the same name, unless service_periods is own.",
                "machines",
                values={"assets": len(assets), "machines": self.machines},
            )
        if units > fleet:
            detail = f"The groups have {units:,} assets, but machines and spares come to {fleet:,}."
            raise InvalidInputError(f"{detail} Leave out machines.", "group_sizes")
        if alike:
            message = f"These names look alike, but count as different assets: {alike}."
            self._warn("assets_look_alike", message, "asset_column", names=alike)
        is_sized = bool(self.given) and all(
            each in self.given for each in np.flatnonzero(self.shown)
        )
        if options.machines is None and options.service_periods == "shared" and not is_sized:
            self._warn(
                "machines_assumed", self._assumption(assets), "machines", machines=self.machines
            )
        if log.roles["group"] and (units != fleet or options.spares):
            message = (
                "The file does not say which group the spares, or the machines that never failed, "
                "are in. Each group is fitted as its own assets, all running. Give group_sizes."
            )
            self._warn("group_sizes_assumed", message, "group_sizes", assets=units, units=fleet)

    def _given_sizes(self) -> dict[int, int]:
        options, names, sizes = self._log.options, self._log.assets, dict[int, int]()
        for name, size in options.sizes:
            group = names.group_called(name)
            if not self._log.roles["group"] or options.service_periods == "own":
                fault = "needs group_column, and service_periods=shared."
            elif group is None:
                fault = f"has {quoted(name)}, but the groups are {listed(names.groups.texts)}."
            elif group in sizes:
                fault = f"has {quoted(name)} twice."
            elif size < (least := max(int(self.shown[group]), 1)):
                fault = f"gives {quoted(name)} {size:,} assets, but it has at least {least:,}."
            else:
                sizes[group] = size
                continue
            raise InvalidInputError(f"group_sizes {fault}", "group_sizes", values={"group": name})
        return sizes

    def _assumption(self, assets: Integers) -> str:
        if not self._log.assets.are_named:
            return (
                "No column names the asset, so the rows are taken to be one machine's, or one for "
                "each group. If they are those of several, give machines or asset_column."
            )
        planned = self._log.assets.codes[self._log.work_types.is_planned]
        others = len(np.setdiff1d(planned[planned >= 0], assets))
        option = "group_sizes" if self._log.roles["group"] else "machines"
        return (
            f"The fleet is taken to be the {len(assets):,} assets that fail in the file. "
            + (f"It has only planned work for {others:,} more. " if others else "")
            + f"If others never failed, give {option}: their running time counts too."
        )

    def _warn(self, code: str, message: str, path: str, **values: object) -> None:
        self.warnings.append(Notice(code=code, message=message, path=path, values=values))
