import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("SUBSETLAB_REAL_DATA")
    if not folder:
        pytest.skip("set SUBSETLAB_REAL_DATA to the folder of public data sets")
    return Path(folder)
