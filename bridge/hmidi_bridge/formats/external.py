"""Formats that another program turns into MusicXML for us: MuseScore's own, kern and ABC."""

import os
import shutil
import subprocess
import tempfile
import warnings
from glob import glob
from pathlib import Path

from ..errors import InputError, Log
from ..model import Piece
from ..options import Options
from .abc_tempo import with_plain_tempos
from .archive import is_archive
from .decoding import text_lines
from .musicxml.reader import read as read_musicxml
from .musicxml.writer import exported
from .xmlfile import parse_xml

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


def _through_musescore(data: bytes, log: Log) -> bytes:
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


def _through_music21(data: bytes, format: str, log: Log) -> bytes:
    from music21 import converter, stream

    lines = text_lines(data, log)
    if format == "abc":
        lines = with_plain_tempos(lines, log)
    try:
        with warnings.catch_warnings(action="ignore"):
            score = converter.parseData("\n".join(lines), format="humdrum" if format == "kern" else format)
        if isinstance(score, stream.Opus):
            log.warn("several-tunes", f"only the first of the file's {len(score.scores)} pieces is read")
            score = score.scores[0]
        if format == "kern" and any(
            line.startswith("**") and ("**harm" in line or "**mxhm" in line) for line in lines
        ):
            log.warn("harm-spine", "**harm and **mxhm spines are not read")
        return exported(score, make_notation=True)
    except InputError:
        raise
    except Exception as error:  # music21's parsers raise errors of every kind on bad text.
        raise InputError(f"music21 cannot read this as {format}: {error}") from None


def as_musicxml(data: bytes, format: str, log: Log) -> bytes:
    return _through_musescore(data, log) if format == "musescore" else _through_music21(data, format, log)


def read_musescore(data: bytes, options: Options, log: Log) -> Piece:
    return read_musicxml(as_musicxml(data, "musescore", log), options, log)


def read_kern(data: bytes, options: Options, log: Log) -> Piece:
    return read_musicxml(as_musicxml(data, "kern", log), options, log)


def read_abc(data: bytes, options: Options, log: Log) -> Piece:
    return read_musicxml(as_musicxml(data, "abc", log), options, log)
