import pytest

from hcnlfp.engines.compute import Compute


@pytest.fixture
def compute():
    with Compute(jobs=1) as opened:
        yield opened
