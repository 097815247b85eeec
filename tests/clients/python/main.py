"""Sends each request in requests/ through the generated client, and saves what it read."""
# pyright: reportMissingImports=false

import json
import sys
import time
from pathlib import Path

from sparewise_client import Client, models
from sparewise_client.api.fit import fit
from sparewise_client.api.jobs import cancel_job, get_job, optimize, simulate
from sparewise_client.api.site import site, site_from_fit, site_optimize
from sparewise_client.api.solvers import diffusion, replay, steady, transient
from sparewise_client.api.storeroom import storeroom, storeroom_items, storeroom_optimize
from sparewise_client.types import File

ROUTES = {
    "steady": (steady, models.SteadyRequest),
    "transient": (transient, models.TransientRequest),
    "diffusion": (diffusion, models.DiffusionRequest),
    "replay": (replay, models.ReplayRequest),
    "optimize": (optimize, models.OptimizeRequest),
    "simulate": (simulate, models.SimulateRequest),
    "site": (site, models.SiteRequest),
    "site_optimize": (site_optimize, models.SiteOptimizeRequest),
    "storeroom": (storeroom, models.StoreroomRequest),
    "storeroom_optimize": (storeroom_optimize, models.StoreroomOptimizeRequest),
}


def save(name, answer):
    Path("answers", name).write_text(json.dumps(answer.to_dict()))


client = Client(sys.argv[1])
fleet = models.Fleet(
    machines=40,
    failure=models.Failure(mean_time=2000),
    repair=models.Repair(repairmen=3, mean_time=4),
    spares=models.Spares(cold=30),
)
save("by-hand", steady.sync(client=client, body=models.SteadyRequest(fleet)))
with Path("orders.csv").open("rb") as export:
    times = fit.sync(client=client, body=File(export), machines=40)
save("fit", times)
save("from-fit", site_from_fit.sync(client=client, body=times, repairmen=2))
with Path("items.csv").open("rb") as items, Path("issues.csv").open("rb") as issues:
    form = models.StoreroomItemsFilesBody(File(items), File(issues))
    save("storeroom", storeroom_items.sync(client=client, body=form))

for path in Path("requests").iterdir():
    route, request = ROUTES[path.name.split(".")[1]]
    answer = route.sync(client=client, body=request.from_dict(json.loads(path.read_text())))
    while hasattr(answer, "id") and not (answer := get_job.sync(answer.id, client=client)).result:
        assert answer.finished_at is None, answer
        time.sleep(0.1)
    save(path.name, answer)

endless = simulate.sync(client=client, body=models.SimulateRequest(fleet, precision=1e-4))
save("cancelled", cancel_job.sync(endless.id, client=client))
save("refused", get_job.sync("unknown", client=client))
