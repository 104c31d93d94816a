import os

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
