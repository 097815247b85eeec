import pytest

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.work_orders import FitOptions, Limits, fit_work_orders

ROOMY = Limits(rows=100_000, unpacked_bytes=50_000_000)


@pytest.fixture(scope="session")
def fit():
    def fit(file, limits=ROOMY, **options):
        content = file.encode() if isinstance(file, str) else file
        return fit_work_orders(content, FitOptions(**options), limits)

    return fit


@pytest.fixture(scope="session")
def refusal(fit):
    def refusal(file, **options):
        with pytest.raises(InvalidInputError) as caught:
            fit(file, **options)
        return caught.value

    return refusal
