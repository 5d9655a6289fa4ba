"""An installed MuseScore, for the files of MuseScore 1 and for MusicXML that keeps a score's engraving."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from glob import glob
from pathlib import Path

from ...errors import InputError, Log
from ...options import Options
from ...storage.archive import is_archive
from . import OlderFormatError
from .container import opened_score

_COMMANDS = (
    "mscore4",
    "musescore4",
    "MuseScore4",
    "mscore4portable",
    "mscore",
    "musescore",
    "org.musescore.MuseScore",
)
_OLDER_COMMANDS = ("mscore3", "musescore3", "MuseScore3", "mscore-portable")
_INSTALLED = (
    "$ProgramFiles/MuseScore*/bin/MuseScore?.exe",
    "/Applications/MuseScore*.app/Contents/MacOS/mscore",
    "~/Applications/MuseScore*.AppImage",
    "/var/lib/flatpak/exports/bin/org.musescore.MuseScore",
)
_PATIENCE_SECONDS = 300


def find_musescore() -> str | None:
    """The newest MuseScore, unless the variable HMIDI_MUSESCORE names one."""
    if chosen := os.environ.get("HMIDI_MUSESCORE"):
        return shutil.which(chosen)
    installed = (sorted(glob(os.path.expanduser(os.path.expandvars(place))))[-1:] for place in _INSTALLED)
    candidates = (*_COMMANDS, *(path for paths in installed for path in paths), *_OLDER_COMMANDS)
    return next(filter(None, map(shutil.which, candidates)), None)


def as_musicxml(data: bytes, log: Log, options: Options) -> bytes:
    if os.environ.get("HMIDI_MUSESCORE") == "none":
        raise InputError(
            "only MuseScore can open a file of MuseScore 1, and it may not be started here; save the score "
            "again in a newer MuseScore"
        )
    program = find_musescore()
    if program is None:
        raise InputError(
            "only MuseScore can open a file of MuseScore 1, and it was not found; install it, or set "
            "HMIDI_MUSESCORE to its program, or save the score again in a newer MuseScore"
        )
    with contextlib.suppress(OlderFormatError):
        opened_score(data, Log())  # MuseScore has no limits, and would expand entities.
    environment = dict(os.environ)
    if os.name == "posix" and not os.path.isdir("/Applications") and not environment.get("DISPLAY"):
        environment.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source = Path(folder, "score.mscz" if is_archive(data) else "score.mscx")
        result = Path(folder, "score.musicxml")
        source.write_bytes(data)
        command = [program, "-o", str(result), str(source)]
        try:
            subprocess.run(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_PATIENCE_SECONDS,
            )
            converted = result.read_bytes()
        except (OSError, subprocess.TimeoutExpired):
            raise InputError(
                f"{program} could not convert the file; open it in MuseScore and save it again"
            ) from None
    return converted
