"""An installed MuseScore, which turns its own files into MusicXML for us."""

import os
import shutil
import subprocess
import tempfile
from glob import glob
from pathlib import Path

from ...errors import InputError, Log
from ...storage.archive import is_archive
from ...storage.xmlfile import parse_xml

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


def as_musicxml(data: bytes, log: Log) -> bytes:
    program = find_musescore()
    if program is None:
        raise InputError(
            "only MuseScore can open this file, and it was not found; install it, or set HMIDI_MUSESCORE "
            "to its program, or export the score from MuseScore as MusicXML"
        )
    if not is_archive(data):
        parse_xml(data, Log())  # MuseScore would expand entities.
    environment = dict(os.environ)
    if os.name == "posix" and not os.path.isdir("/Applications") and not environment.get("DISPLAY"):
        environment.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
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
                f"{program} could not convert the file, which may be from a newer MuseScore; "
                "export it as MusicXML, or use the plugin"
            ) from None
    if b"<numeral" in converted or b"<function" in converted:
        log.warn(
            "musescore-numerals", "MuseScore's export can move or shorten Roman numerals; the plugin does not"
        )
    return converted
