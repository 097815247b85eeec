"""What empties the cache and starts unfinished jobs again."""

import pytest

from sparewise.service import solver_version as module

compute_version = module.solver_version.__wrapped__


@pytest.mark.parametrize("library", ["numpy", "scipy", "numba"])
def test_it_follows_the_libraries(library, monkeypatch):
    before, installed = compute_version(), module.version
    monkeypatch.setattr(
        module, "version", lambda name: "99" if name == library else installed(name)
    )
    assert compute_version() != before


def test_it_follows_the_solvers_and_not_the_file_readers(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_CORE", tmp_path)
    monkeypatch.setattr(module, "_FILE_READERS", readers := tmp_path / module._FILE_READERS.name)
    before = compute_version()
    readers.mkdir()
    (readers / "dates.py").write_text("DAY = 1")
    assert compute_version() == before
    (tmp_path / "steady.py").write_text("FLOOR = 1")
    assert compute_version() != before
