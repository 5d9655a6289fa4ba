"""What tests share: outside material, programs, and the command line run in this process."""

import contextlib
import io
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
SHARED = ROOT.parent / "shared"


def missing(what):
    """Skip on a user's machine; in CI everything has to be there."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"needs {what}")


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        missing(f"../shared/{relative}")
    return path


def shared_files(folder, *patterns):
    """Parameters for a test, which gives each to `shared`; one stand-in where the folder is missing."""
    found = sorted({path for pattern in patterns for path in (SHARED / folder).glob(pattern)})
    params = [pytest.param(path.relative_to(SHARED).as_posix(), id=path.name) for path in found]
    return params or [f"{folder}/{patterns[0]}"]


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or missing(f"the program {names[0]}")


class Result(NamedTuple):
    status: int
    out: str
    err: str


def run_cli(*args):
    from hmidi_bridge.cli.main import main

    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="") for _ in range(2))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(arg) for arg in args])
    for stream in (out, err):
        stream.seek(0)
    return Result(status, out.read(), err.read())
