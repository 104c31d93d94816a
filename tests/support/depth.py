"""How deep the tests go under the profile in force: see HYPOTHESIS_PROFILE in conftest.py."""

from hypothesis import settings

THOROUGH = settings.default.max_examples > 100

# For a test whose cases are dear. The thorough profile runs as many of them as of any other.
dear = settings() if THOROUGH else settings(max_examples=max(2, settings().max_examples * 2 // 5))
