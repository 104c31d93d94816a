import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

for name, examples in (("brief", 4), ("quick", 40), ("thorough", 2000)):
    settings.register_profile(
        name,
        max_examples=examples,
        derandomize=True,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def shared():
    """The folder of papers and published data beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the published data is not part of the repository, and ../shared is absent")
    return folder
