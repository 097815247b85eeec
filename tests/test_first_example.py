"""The README and the guide show what `sparewise plan` prints for the example log."""

from pathlib import Path

from sparewise.core import plan

ROOT = Path(__file__).parents[1]


def test_the_docs_show_what_the_example_prints():
    log = ROOT / "examples/work-orders.csv"
    printed = plan(log, machines=40, target=0.98, spare_price=250_000, pay=45)
    shown = f"--machines 40 --target 98% --spare-price 250000 --pay 45\n{printed}\n```"
    for page in ("README.md", "docs/export.md"):
        assert shown in (ROOT / page).read_text()
