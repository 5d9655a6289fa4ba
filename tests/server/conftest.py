import shutil

import pytest

from serving import Server
from support import SAMPLES


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all tests that leave it running. Its MuseScore only leaves a mark."""
    home = tmp_path_factory.mktemp("server")
    shutil.copytree(SAMPLES, home / "scores")
    (program := home / "mscore").write_text(f"#!/bin/sh\ntouch '{home}/started'\n")
    program.chmod(0o755)
    with Server(home / "scores", "--upload-limit", "2", "-j", "2", HMIDI_MUSESCORE=str(program)) as running:
        yield running
