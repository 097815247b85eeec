"""The one table of the kinds of question that are asked in JSON.

The routes, the workers, the types of job, the CSV downloads and the commands all follow from it.
Code is named here as `module:name` and imported on first use, so that `sparewise --help` loads no
solver, and a command only its own.
"""

from functools import partial
from pkgutil import resolve_name
from typing import Any, NamedTuple


def load(name: str) -> Any:
    """Import `module:name`, or a module, from within `sparewise`."""
    return resolve_name(f"sparewise.{name}")


class CsvTable(NamedTuple):
    """A result as CSV. Kinds of job whose tables have one name share its route."""

    name: str
    """As in `/jobs/{id}/NAME.csv` and `--table NAME`."""
    rows: str
    """The function that turns a result, read as plain JSON, into rows."""
    title: str
    """The name of the file, for people."""
    summary: str
    description: str
    asked_for_by: str | None = None
    """The flag of the request without which the result lacks these rows."""
    if_empty: str | None = None
    """The refusal to give in place of a table with no rows."""
    takes_point: bool = False
    """Whether `rows` takes a `point` of the frontier."""

    def rows_at(self, point: int | None) -> Any:
        """Load `rows`, for one point of the frontier if that is given."""
        return load(self.rows) if point is None else partial(load(self.rows), point=point)


class QuestionKind(NamedTuple):
    """A kind of question."""

    name: str
    """The `kind` of its request and of its jobs. Its route has `/` for each `_`, and its command
    is the first word."""
    summary: str
    description: str
    purpose: str
    """What the command's help says of it."""
    request: str
    """The class of its body: a `JobQuestion` if `is_job`, and else a `DirectQuestion`."""
    result: str
    solver: str
    """The module whose `warm_up` compiles its kernels."""
    brief: str
    """The function that sums a result up for a terminal."""
    tag: str
    is_job: bool = False
    tables: tuple[CsvTable, ...] = ()
    """The usual one comes first."""
    labels: str = "service.labels:fleet_label"
    """The function that gives a column's header for people."""

    @property
    def path(self) -> str:
        """Its route."""
        return "/" + self.name.replace("_", "/")

    @property
    def command(self) -> str:
        """The command that answers it."""
        return self.name.partition("_")[0]

    def table(self, name: str) -> CsvTable | None:
        """Find one of its tables."""
        return next((table for table in self.tables if table.name == name), None)


_FRONTIER = CsvTable(
    "frontier",
    rows="service.tables:frontier",
    title="Best plan at each cost",
    summary="A search's frontier",
    description="A row for each design on the frontier of each scenario, site or storeroom.",
)
_STOCK = CsvTable(
    "stock",
    rows="service.tables:stock_list",
    title="Stock list",
    summary="A stock list",
    description="A row for each part of a site, with its spares in the plan or at a point of the "
    "frontier. Or a row for each item of a storeroom, with its levels and what to buy.",
    takes_point=True,
)
_LEVELS = _STOCK._replace(rows="service.storeroom_tables:stock_list", takes_point=False)

_ALL = (
    QuestionKind(
        "steady",
        summary="The long run, exactly",
        description="Availability, queues, stock, time to failure and cost, for exponential times.",
        purpose="a fleet in the long run, exactly",
        request="service.requests.steady:SteadyRequest",
        result="core.fleet.steady:SteadyResult",
        solver="core.fleet.steady",
        brief="service.cli.summary:fleet",
        tag="solvers",
        tables=(
            CsvTable(
                "week",
                rows="service.tables:week",
                title="The week hour by hour",
                summary="The week, hour by hour",
                description="The `week` of `/steady`, a row for each hour, whatever "
                "`include_week` says.",
                asked_for_by="include_week",
            ),
        ),
    ),
    QuestionKind(
        "transient",
        summary="Over time, exactly",
        description="Availability, reliability and interval availability at given times, for "
        "exponential times.",
        purpose="a fleet over time, exactly",
        request="service.requests.transient:TransientRequest",
        result="core.fleet.transient:TransientResult",
        solver="core.fleet.transient",
        brief="service.cli.summary:fleet",
        tag="solvers",
        tables=(
            CsvTable(
                "points",
                rows="service.tables:curve",
                title="Availability over time",
                summary="The curve over time",
                description="The points of `/transient`, a row for each time.",
            ),
        ),
    ),
    QuestionKind(
        "diffusion",
        summary="The long run, for any times",
        description="A fast approximation that takes the spread of lifetimes and repair times "
        "into account.",
        purpose="a fleet in the long run, for times of any spread",
        request="service.requests.diffusion:DiffusionRequest",
        result="core.fleet.diffusion:DiffusionResult",
        solver="core.fleet.diffusion",
        brief="service.cli.summary:fleet",
        tag="solvers",
    ),
    QuestionKind(
        "replay",
        summary="A design in the fleet's own past",
        description="What a crew and a stock would have done, had the failures of a `history` "
        "come just as they did.",
        purpose="what a crew and stock would have done in the past",
        request="service.requests.replay:ReplayRequest",
        result="core.fleet.replay:ReplayResult",
        solver="core.fleet.replay",
        brief="service.cli.summary:replay",
        tag="solvers",
    ),
    QuestionKind(
        "optimize",
        summary="The best crew and stock",
        description="Try every design in the search, and return the best one and the frontier.",
        purpose="the best crew and stock",
        request="service.requests.optimize:OptimizeRequest",
        result="core.fleet.search:OptimizeResult",
        solver="core.fleet.search",
        brief="service.cli.summary:search",
        tag="jobs",
        is_job=True,
        tables=(
            _FRONTIER,
            CsvTable(
                "sweep",
                rows="service.tables:sweep",
                title="Best plan in each scenario",
                summary="A search's best designs",
                description="A row for each scenario: its best design, or its nearest miss with "
                "`feasible` false.",
            ),
            CsvTable(
                "grid",
                rows="service.tables:grid",
                title="Every plan tried",
                summary="A search's every design",
                description="A row for each design of each scenario. The search must have set "
                "`include_grid`.",
                asked_for_by="include_grid",
                if_empty='This search kept no grid. Send it again with "include_grid": true.',
            ),
        ),
    ),
    QuestionKind(
        "simulate",
        summary="The long run, simulated",
        description="Simulate the fleet with its times drawn from their distributions, to a given "
        "precision.",
        purpose="a fleet by simulation",
        request="service.requests.simulate:SimulateRequest",
        result="core.fleet.simulation:SimulateResult",
        solver="core.fleet.simulation",
        brief="service.cli.summary:fleet",
        tag="jobs",
        is_job=True,
        tables=(
            CsvTable(
                "points",
                rows="service.tables:curve",
                title="Simulated availability over time",
                summary="A simulation's curve over time",
                description="A row for each time. The simulation must have been given `times` or "
                "a `horizon`.",
                if_empty="This simulation has no points. Send it again with times or a horizon.",
            ),
        ),
    ),
    QuestionKind(
        "site",
        summary="How a site does",
        description="Availability, queues, shortages and cost of fleets that share parts and "
        "crews.",
        purpose="a whole site, or its best stock",
        request="service.requests.site:SiteRequest",
        result="core.site.results:SiteResult",
        solver="core.site.solve",
        brief="service.cli.summary:site",
        tag="site",
        is_job=True,
        tables=(_STOCK,),
        labels="service.labels:site_label",
    ),
    QuestionKind(
        "site_optimize",
        summary="A site's best stock and crews",
        description="The best plan for a target or a budget, and the curve of money against "
        "availability.",
        purpose="a site's best stock and crews",
        request="service.requests.site:SiteOptimizeRequest",
        result="core.site.search:SiteOptimizeResult",
        solver="core.site.search",
        brief="service.cli.summary:site_search",
        tag="site",
        is_job=True,
        tables=(_STOCK, _FRONTIER._replace(rows="service.tables:site_frontier")),
        labels="service.labels:site_label",
    ),
    QuestionKind(
        "storeroom",
        summary="How a storeroom does",
        description="The fill rate, stock and cost of today's min and max levels, and their replay "
        "on the record of issues.",
        purpose="a storeroom's min and max levels",
        request="service.requests.storeroom:StoreroomRequest",
        result="core.storeroom.results:StoreroomResult",
        solver="core.storeroom.optimization",
        brief="service.cli.storeroom:brief",
        tag="storeroom",
        is_job=True,
        tables=(_LEVELS,),
        labels="service.storeroom_tables:label",
    ),
    QuestionKind(
        "storeroom_optimize",
        summary="A storeroom's best levels",
        description="Min and max levels for a target or a budget, what to buy, what more or less "
        "money buys, and a backtest.",
        purpose="a storeroom's best levels",
        request="service.requests.storeroom:StoreroomOptimizeRequest",
        result="core.storeroom.results:StoreroomOptimizeResult",
        solver="core.storeroom.optimization",
        brief="service.cli.storeroom:brief_of_search",
        tag="storeroom",
        is_job=True,
        tables=(_LEVELS, _FRONTIER._replace(rows="service.storeroom_tables:frontier")),
        labels="service.storeroom_tables:label",
    ),
)

KINDS = {kind.name: kind for kind in _ALL}
JOB_KINDS = {kind.name: kind for kind in _ALL if kind.is_job}
DIRECT_KINDS = {kind.name: kind for kind in _ALL if not kind.is_job}
"""Those that are answered in the response, not by a job."""
