import pytest


@pytest.fixture(autouse=True)
def _no_musescore(monkeypatch):
    monkeypatch.setenv("HMIDI_MUSESCORE", "no-such-program")
