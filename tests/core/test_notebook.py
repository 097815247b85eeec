import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

from sparewise.core import (
    Constraints,
    Costs,
    Fleet,
    InvalidInputError,
    Range,
    Search,
    SweepAxis,
    optimize,
    read_parts,
    solve_steady,
    solve_transient,
)
from tests.fleets import plain

# It fails at rate 1 and is mended at rate 3, so is up 3/4 of the time, or 12/13 with a spare.
ONE = Fleet(**plain(1, 1, 1, 3))


def search(**options):
    spares = Search(cold_spares=Range(min=0, max=1))
    return optimize(ONE, spares, Costs(cold_spare_owned=5), Constraints(), **options)


def test_a_search_gives_its_frontier():
    frame = search().to_frame()
    assert frame[["cold_spares", "cost"]].to_numpy().tolist() == [[0, 0], [1, 5]]
    assert frame["availability"].tolist() == pytest.approx([3 / 4, 12 / 13])
    line = search().plot().data[0]
    assert (line.x, line.y) == ((0, 5), pytest.approx((3 / 4, 12 / 13)))


def test_a_sweep_has_its_values_in_each_row_and_a_line_for_each():
    result = search(sweep=[SweepAxis(parameter="repair.rate", values=[1, 3])], include_grid=True)
    assert result.to_frame("grid")["repair.rate"].tolist() == [1, 1, 3, 3]
    names = [line.name for line in result.plot().data if "availability" in line.name]
    assert names == ["availability, repair.rate = 1", "availability, repair.rate = 3"]


def test_a_curve_has_a_row_for_each_time():
    result = solve_transient(ONE, [0, 100])
    assert result.to_frame()["availability"].tolist() == pytest.approx([1, 3 / 4])
    assert [line.name for line in result.plot().data] == ["availability", "reliability"]


def test_a_result_with_no_rows_is_one_row_and_has_no_chart():
    result = solve_steady(ONE)
    assert result.to_frame()["availability"].tolist() == pytest.approx([3 / 4])
    with pytest.raises(InvalidInputError, match="no curve"):
        result.plot()
    with pytest.raises(InvalidInputError, match="no table 'week'"):
        result.to_frame("week")


def test_the_display_shows_the_plan_and_keeps_names_as_text():
    assert "<td>availability</td><td>0.75</td>" in search()._repr_html_()
    shown = read_parts(b"Part,Price,Lead time,MTBF (h)\n<script>x,5,3,100\n")._repr_html_()
    assert "&lt;script&gt;x" in shown
    assert "<script>" not in shown


def test_without_pandas_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="extra `notebook`"):
        solve_steady(ONE).to_frame()


def test_the_manuals_notebook_runs_to_a_plan_and_a_plot():
    folder = Path(__file__).parents[2] / "docs"
    notebook = nbclient.execute(nbformat.read(folder / "notebook.ipynb", 4), cwd=str(folder))
    shown = [output["data"] for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any(each.get("text/html", "").startswith("<p>The plan:") for each in shown)
    assert shown[-1]["application/vnd.plotly.v1+json"]["data"][0]["name"] == "failed"
