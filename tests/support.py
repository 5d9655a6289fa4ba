"""What tests share: outside material, programs, and the command line run in this process."""

import contextlib
import io
import os
import re
import runpy
import shutil
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import NamedTuple

import mido
import pytest
from lxml import etree

import hmidi_bridge
from hmidi_bridge.errors import Log
from hmidi_bridge.formats.musicxml.container import unpacked

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "samples"
SUSANNA, ST_ANNE = SAMPLES / "oh-susanna.musicxml", SAMPLES / "st-anne.musicxml"
SERENADE = SAMPLES / "serenade.musicxml"
SHARED = ROOT.parent / "shared"


def missing(what):
    """Skip on a user's machine; in CI everything has to be there."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"needs {what}", allow_module_level=True)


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


def harmony(source, *columns):
    """The harmony table of a file, bytes or piece, as tuples of some columns, or as values of one."""
    piece = source if isinstance(source, hmidi_bridge.Piece) else hmidi_bridge.read(source)
    rows = hmidi_bridge.table(piece)
    return (
        [tuple(row[c] for c in columns) if len(columns) > 1 else row[columns[0]] for row in rows]
        if columns
        else rows
    )


def warning_ids(source):
    return [notice.id for notice in hmidi_bridge.read(source).warnings]


def without_labels(data):
    """A MusicXML or MEI file with its labels, chord table and trees cut out."""
    text = unpacked(data, Log())[1]
    tags = b"harmony|figured-bass|harm|chordTable|extMeta"
    return re.sub(rb"<(%b)(?:\s[^>]*)?/>|<(%b)[\s>].*?</\2>" % (tags, tags), b"", text, flags=re.DOTALL)


def midi_notes(data):
    """What mido hears: the start and length in quarters, the note and the channel."""
    file = mido.MidiFile(file=io.BytesIO(data))
    notes = []
    for track in file.tracks:
        tick, held = 0, defaultdict(list)
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                held[message.channel, message.note].append(tick)
            elif message.type in ("note_on", "note_off") and held[message.channel, message.note]:
                start = held[message.channel, message.note].pop(0)
                times = (Fraction(ticks, file.ticks_per_beat) for ticks in (start, tick - start))
                notes.append((*times, message.note, message.channel))
    return sorted(notes)


def to_midi(source, **choices):
    return hmidi_bridge.write(hmidi_bridge.read(source), format="midi", warnings=[], **choices)


def agreement(pairs):
    """The percentages of ../shared/tools/score_analysis.py, for pairs of a reference's path and our rows."""
    scorer = runpy.run_path(str(shared("tools/score_analysis.py")))
    time = sum((scorer["compare"](scorer["read"](path), rows) for path, rows in pairs), Counter())
    return {name: float(100 * time[name] / time["all"]) for name in scorer["METRICS"]}


@cache
def _musicxml_schema():
    folder = shared("data/schemas")
    text = re.sub(r'schemaLocation="[^"]*/', 'schemaLocation="', (folder / "musicxml.xsd").read_text("utf-8"))
    return etree.XMLSchema(etree.fromstring(text.encode(), base_url=str(folder / "musicxml.xsd")))


def schema_errors(musicxml):
    schema = _musicxml_schema()
    schema.validate(etree.fromstring(unpacked(musicxml, Log())[1]))
    return [error.message for error in schema.error_log]
