from typing import NamedTuple

import gmpy2
import mpmath
import pytest
from hypothesis import HealthCheck, settings
from support import BACKENDS

from spinas_mp import precision
from spinas_mp.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def precision_is_restored():
    yield
    assert (mpmath.mp.prec, gmpy2.get_context().precision) == (53, 53)


@pytest.fixture
def sixty_digits():
    with precision(60, backend="gmpy2"):
        yield


@pytest.fixture(params=BACKENDS)
def each_backend(request):
    with precision(60, backend=request.param):
        yield request.param


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """The command in this process and in an empty folder, without workers unless a test asks for them."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spinas_mp.batch.pool.cores", lambda: 1)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return Run(status, *capsys.readouterr())

    return run
