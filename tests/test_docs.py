"""The docs' examples run as they stand, against a real server and freshly generated clients.

A page's `python` blocks make one program, and so do its `ts` blocks. Each `sh` block that calls
the service is run, and a `json` block right after it must be part of what it prints, to the digits
shown.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from openapi import reference
from tests.servers import Server

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
ADDRESS = "http://127.0.0.1:8000"


def blocks(page, language):
    """Return each block of code, with the answer that follows it or ""."""
    pattern = rf"^```{language}\n(.*?)^```\n(?:```json\n(.*?)^```\n)?"
    found = re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL)
    return [(code, answer) for code, answer in found if language != "sh" or "curl " in code]


def name_of(page):
    return str(page.relative_to(ROOT))


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=name_of)


def need(*commands):
    missing = [command for command in commands if not shutil.which(command)]
    if missing and not os.environ.get("CI"):
        pytest.skip(f"{missing[0]} is not installed")


def run(*command, cwd=ROOT, **variables):
    env = os.environ | {"no_proxy": "127.0.0.1"} | variables
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def as_shown(actual, shown):
    """Cut an answer down to the fields and digits that the docs show."""
    if isinstance(shown, dict) and isinstance(actual, dict):
        return {name: as_shown(actual[name], shown[name]) for name in shown if name in actual}
    if isinstance(shown, list) and isinstance(actual, list):
        return [as_shown(*pair) for pair in zip(actual, shown, strict=False)]
    if isinstance(shown, Decimal) and isinstance(actual, int | float):
        return Decimal(actual).quantize(shown)
    return actual


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return tmp_path


@pytest.fixture
def url(page, server):
    """The clients get an empty cache each time, so that their job really has to be polled."""
    if page.name != "clients.md":
        yield server.url
        return
    with Server(workers=2) as fresh:
        yield fresh.url
        assert any(line.get("status") == 202 for line in fresh.records)


def program(page, language, url):
    return "\n".join(code for code, _ in blocks(page, language)).replace(ADDRESS, url)


@pages_with("sh")
def test_shell(page, url, folder):
    need("curl", "jq")
    for code, answer in blocks(page, "sh"):
        printed = run("bash", "-euo", "pipefail", "-c", code.replace(ADDRESS, url), cwd=folder)
        if answer:
            shown = json.loads(answer, parse_float=Decimal)
            assert as_shown(json.loads(printed), shown) == shown
        else:
            assert '"about:blank"' not in printed


@pages_with("python")
def test_python(page, url, folder):
    source = program(page, "python", url)
    if "sparewise_client" in source:
        run("make", "--assume-old=install", "sdk-python", f"SDK={folder}")
    run(sys.executable, "-c", source, cwd=folder, PYTHONPATH=str(folder / "python"))


@pages_with("ts")
def test_typescript(page, url, folder):
    need("npm")
    assert "⚠" not in run("make", "sdk-typescript", f"SDK={folder}")
    project = folder / "typescript"
    (project / "node_modules").symlink_to(ROOT / "openapi/node_modules")
    (project / "main.mts").write_text(program(page, "ts", url))
    options = ["--strict", "--module", "nodenext", "--target", "es2022"]
    run("node_modules/.bin/tsc", *options, "main.mts", cwd=project)
    run("node", project / "main.mjs", cwd=folder)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_is_up_to_date():
    for name, text in reference.pages().items():
        assert (ROOT / "docs/reference" / name).read_text() == text, "Run make openapi."
