import os

import pytest
from hypothesis import HealthCheck, settings

# A bug has to fail its test, and not pass as a clear error message.
os.environ["HMIDI_DEBUG"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def musescore(tmp_path):
    from musescore import MuseScore

    return MuseScore(tmp_path / "home")


@pytest.fixture
def saved(tmp_path):
    """Writes bytes or text to a file in the test's folder, and returns its path."""

    def save(name, data):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    from support import program

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome")
        )
