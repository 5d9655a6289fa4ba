"""Files that Windows has locked."""

import os

import pytest

from hmidi_bridge import OutputError
from hmidi_bridge.storage import files


@pytest.fixture
def locked(monkeypatch):
    def lock(times):
        def replace(*paths):
            if next(tries) < times:
                raise PermissionError(13, "Access is denied")
            really(*paths)

        really, tries = os.replace, iter(range(99))
        monkeypatch.setattr(os, "replace", replace)
        monkeypatch.setattr(files, "_LOCKS_OPEN_FILES", True)
        monkeypatch.setattr(files.time, "sleep", lambda seconds: None)

    return lock


def test_a_short_lock_is_waited_for(locked, saved):
    locked(2)
    files.write_whole(str(path := saved("a.csv", "old")), b"new")
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_kept_and_explained(locked, saved):
    locked(50)
    with pytest.raises(OutputError, match="if another program has it open"):
        files.write_whole(str(path := saved("a.csv", "old")), b"new")
    assert [(file.name, file.read_bytes()) for file in path.parent.iterdir()] == [("a.csv", b"old")]
