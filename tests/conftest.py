import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture
def benchmarks():
    """The folder of public test sets. Tests that use it are skipped where it is absent."""
    folder = os.environ.get("DUECOURSE_BENCHMARKS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("DUECOURSE_BENCHMARKS does not name the folder of public test sets")
    return Path(folder)
