"""Freshly generated clients against a real server. They need their compilers: `-m clients`.

Each language's program reads every example request into the client's own types, sends it, and
writes out what it read of the answer. That must be what the server says to the same request.
"""

import importlib.resources
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sparewise.core import read_storeroom
from sparewise.service.examples import FOLDER
from tests.examples import EXAMPLE_QUESTIONS
from tests.fleets import plain
from tests.oracle import Oracle
from tests.servers import finished
from tests.service.searches import small_search

pytestmark = pytest.mark.clients

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RELEASED = ROOT / "tests/service/released/openapi.json"
EXPORT = FOLDER / "work-orders.csv"
ITEMS, ISSUES = FOLDER / "waterworks-items.csv", FOLDER / "waterworks-issues.csv"

BY_HAND = plain(40, 1 / 2000, 3, 1 / 4, spares={"cold": 30})
"""Its time to failure, 1e48 hours, fits neither a float32 nor a decimal."""

REQUESTS = {path.name: json.loads(path.read_bytes()) for path in EXAMPLE_QUESTIONS}
REQUESTS["enums.steady.json"] = {
    "fleet": plain(
        time_unit="day",
        failure={"unit": "week", "distribution": "exponential"},
        repair={"shifts": [{"days": ["mon", "thu"], "start": "06:00", "end": "18:00"}]},
        common_cause={"rate": 0.01, "effect": "one_unit"},
    )
}
REQUESTS["simulated.optimize.json"] = small_search() | {"method": "simulation", "precision": 0.1}
REQUESTS["record.storeroom_optimize.json"] = {
    "storeroom": read_storeroom(ITEMS, ISSUES).storeroom.model_dump(mode="json", exclude_none=True),
    "constraints": {"min_fill_rate": 0.95},
}
REQUESTS["long-seed.simulate.json"] = {"fleet": plain(), "seed": 2**40, "precision": 0.1}


def run(*command, cwd=ROOT, **variables):
    env = os.environ | {"no_proxy": "127.0.0.1"} | variables
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, (done.stdout + done.stderr)[:6_000]
    return done.stdout


def generate(language, specification, folder):
    options = [f"SPECIFICATION={specification}", f"SDK={folder}"]
    run("make", "--assume-old=install", f"sdk-{language}", *options)
    return folder / language


@pytest.fixture(scope="module")
def specification(client, tmp_path_factory):
    path = tmp_path_factory.mktemp("specification") / "openapi.json"
    path.write_bytes(client.get("/openapi.json").content)
    return path


@pytest.fixture(scope="module")
def expected(client):
    """The server's answers to plain HTTP, with a job standing for its kind, status and result."""
    answers = {"fit": client.post("/fit?machines=40", content=EXPORT.read_bytes()).json()}
    answers["from-fit"] = client.post("/site/from-fit?repairmen=2", json=answers["fit"]).json()
    files = {"file": ITEMS.read_bytes(), "issues": ISSUES.read_bytes()}
    answers["storeroom"] = client.post("/storeroom/items", files=files).json()
    for name, request in REQUESTS.items():
        answer = client.post("/" + name.split(".")[1].replace("_", "/"), json=request).json()
        if "progress" in answer:
            job = finished(client, answer)
            assert job["status"] == "succeeded", job
            answer = {field: job[field] for field in ("kind", "status", "result")}
        answers[name] = answer
    return answers


def run_java(folder, url):
    # The generator's own jar holds the Jackson that its clients need, with the module for dates.
    jackson = importlib.resources.files("openapi_generator_cli") / "openapi-generator.jar"
    debian = [f"/usr/share/java/{name}.jar" for name in ("httpmime", "jakarta-annotation-api")]
    path = ["-cp", os.pathsep.join(["classes", str(jackson), *debian])]
    sources = folder.glob("java/src/main/**/*.java")
    run("javac", "-proc:none", *path, "-d", "classes", "Main.java", *sources, cwd=folder)
    run("java", *path, "Main", url, cwd=folder)


def run_csharp(folder, url):
    quiet = {"DOTNET_CLI_TELEMETRY_OPTOUT": "1", "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE": "1"}
    options = ["--disable-build-servers", "--output", "built", "-clp:ErrorsOnly"]
    run("dotnet", "build", *options, cwd=folder, **quiet)
    run("dotnet", "built/Program.dll", url, cwd=folder)


def run_go(folder, url):
    run("go", "run", ".", url, cwd=folder, GOPROXY="off", GOFLAGS="-mod=mod", GOTOOLCHAIN="local")


def run_python(folder, url):
    run(sys.executable, "main.py", url, cwd=folder, PYTHONPATH="python")


def same_spelling(value):
    """Go writes a large double as an integer, and each language writes a moment in its own way."""
    if isinstance(value, str):
        return re.sub(r"(\.0+)?(Z|\+00:00)$", "Z", value)
    return float(value) if isinstance(value, int) else value


def differences(read, sent, path=""):
    """Yield where a client's reading is not what was sent. It may leave out a null."""
    if isinstance(sent, dict) and isinstance(read, dict):
        for name, value in sent.items():
            yield from differences(read.get(name), value, f"{path}/{name}")
    elif isinstance(sent, list) and isinstance(read, list) and len(read) == len(sent):
        for index, pair in enumerate(zip(read, sent, strict=True)):
            yield from differences(*pair, f"{path}/{index}")
    elif read != sent and same_spelling(read) != same_spelling(sent):
        yield f"{path} is {read!r:.60}, not {sent!r:.60}"


@pytest.mark.parametrize("run_program", [run_java, run_csharp, run_go, run_python])
def test_a_client_reads_every_digit(run_program, specification, server, expected, tmp_path):
    language = run_program.__name__.removeprefix("run_")
    shutil.copytree(HERE / language, tmp_path, dirs_exist_ok=True)
    shutil.copy(EXPORT, tmp_path / "orders.csv")
    shutil.copy(ITEMS, tmp_path / "items.csv")
    shutil.copy(ISSUES, tmp_path / "issues.csv")
    for folder in ("requests", "answers"):
        (tmp_path / folder).mkdir()
    for name, request in REQUESTS.items():
        (tmp_path / "requests" / name).write_text(json.dumps(request))
    generate(language, specification, tmp_path)

    run_program(tmp_path, server.url)

    answers = {path.name: json.loads(path.read_bytes()) for path in tmp_path.glob("answers/*")}
    assert list(differences(answers, expected))[:20] == []
    exact = float(Oracle(BY_HAND).measures()["mttf"])
    assert exact > 1e39
    assert answers["by-hand"]["measures"]["mttf"] == pytest.approx(exact, rel=1e-12)
    assert (answers["cancelled"]["kind"], answers["cancelled"]["status"]) == (
        "simulate",
        "cancelled",
    )
    assert answers["refused"]["status"] == 404


@pytest.mark.parametrize("program", ["java/Main.java", "csharp/Program.cs", "go/main.go"])
def test_the_manual_quotes_a_program_that_runs(program):
    pattern = rf"```{program.partition('/')[0]}\n(.*?)```"
    [quoted] = re.findall(pattern, (ROOT / "docs/clients.md").read_text(), re.DOTALL)
    assert "".join(quoted.split()) in "".join((HERE / program).read_text().split())


def names_in_python(package):
    """List each module of a generated package with its classes, functions and constants."""
    return {
        (str(path.relative_to(package)), name)
        for path in package.rglob("*.py")
        for name in re.findall(
            r"^(?:class |def |async def )?([A-Za-z]\w+)(?=\(|:| =)", path.read_text(), re.M
        )
    }


def names_in_typescript(folder):
    """List the paths, the operations and the schemas."""
    text = (folder / "sparewise.d.ts").read_text()
    return set(re.findall(r"^ {4}(\S+): \{$|^ {8}([A-Z]\w+): ", text, re.M))


@pytest.mark.parametrize("names_in", [names_in_python, names_in_typescript])
def test_a_client_keeps_its_released_names(names_in, specification, tmp_path):
    language = names_in.__name__.removeprefix("names_in_")
    released = names_in(generate(language, RELEASED, tmp_path / "released"))
    assert len(released) > 50
    assert released - names_in(generate(language, specification, tmp_path / "current")) == set()
