import ast
from pathlib import Path

from sparewise.core.notices import CODES
from sparewise.core.records import Notice

ROOT = Path(__file__).parents[2]
SOURCES = [path for folder in ("core", "service") for path in (ROOT / folder).rglob("*.py")]


def nodes(paths):
    return (node for path in paths for node in ast.walk(ast.parse(path.read_text())))


def test_every_code_that_is_given_is_in_the_table():
    given = {
        keyword.value.value
        for node in nodes(SOURCES)
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Notice"
        for keyword in node.keywords
        if keyword.arg == "code" and isinstance(keyword.value, ast.Constant)
    }
    assert {"no_effect", "infeasible"} <= given
    assert given - set(CODES) == set()


def test_every_code_in_the_table_is_given_somewhere():
    others = [path for path in SOURCES if path != ROOT / "core/notices.py"]
    texts = {node.value for node in nodes(others) if isinstance(node, ast.Constant)}
    assert set(CODES) - texts == set()


def test_a_warning_stored_as_a_code_and_a_message_gets_its_severity():
    assert Notice.model_validate({"code": "infeasible", "message": "No."}).severity == "serious"
    assert Notice.model_validate({"code": "since_retired", "message": "No."}).severity == "caution"


def test_a_warning_that_is_passed_on_keeps_its_data():
    notice = Notice(code="slow_repair", message="Slow.", path="fleet.repair", values={"life": 2})
    assert notice.within("Pumps", group="Pumps").model_dump() == {
        "code": "slow_repair",
        "severity": "serious",
        "message": "Pumps: Slow.",
        "path": "fleet.repair",
        "values": {"life": 2, "group": "Pumps"},
    }
