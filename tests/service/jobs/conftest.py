import pytest

from tests.service.jobs.toy_jobs import Toy


@pytest.fixture
def toy(tmp_path):
    """Makes toy jobs. Those of one name share a trace."""
    return lambda name="trace", **fields: Toy(trace=tmp_path / name, **fields)
