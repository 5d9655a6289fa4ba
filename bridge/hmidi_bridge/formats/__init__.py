"""File formats, found by name and loaded on first use.

A format's module has any of:

    read(data, options, log) -> Piece
    write(piece, options, log) -> bytes
    annotate(data, piece, options, log) -> bytes
    as_musicxml(data, log, options) -> bytes

No format imports another. One that another program converts has `as_musicxml` in place of `read`.
`annotate` puts harmony into an existing file. Its piece is what `read` gave for the same data, with
other sections (and note spellings, roles and trees), at a resolution that may be a multiple.
"""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, cast

from ..errors import Log, UsageError
from ..model import Piece
from ..options import Options

Reader = Callable[[bytes, Options, Log], Piece]
Writer = Callable[[Piece, Options, Log], bytes]
Annotator = Callable[[bytes, Piece, Options, Log], bytes]
Converter = Callable[[bytes, Log, Options], bytes]


class Format(NamedTuple):
    """The four functions are given as `module:function` within this package, or are empty."""

    title: str
    extensions: tuple[str, ...]
    read: str = ""
    write: str = ""
    annotate: str = ""
    as_musicxml: str = ""


FORMATS = {
    "midi": Format(
        "MIDI",
        (".mid", ".midi", ".kar", ".rmi", ".smf"),
        "midi.reader:read",
        "midi.writer:write",
        "midi.embed:annotate",
    ),
    "musicxml": Format(
        "MusicXML",
        (".musicxml", ".xml"),
        "musicxml.reader:read",
        "musicxml.writer:write",
        "musicxml.annotate:annotate",
    ),
    "mxl": Format(
        "compressed MusicXML",
        (".mxl",),
        "musicxml.reader:read",
        "musicxml.writer:write_compressed",
        "musicxml.annotate:annotate",
    ),
    "mei": Format("MEI", (".mei",), "mei.reader:read", "mei.writer:write", "mei.annotate:annotate"),
    "tsv": Format("a table", (".tsv",), "table.reader:read", "table.writer:write"),
    "csv": Format("a table", (".csv",), "table.reader:read", "table.writer:write_csv"),
    "lab": Format("a .lab file", (".lab",), "table.lab:read", "table.lab:write"),
    "json": Format("JSON", (".json",), "json_model:read", "json_model:write"),
    "romantext": Format("RomanText", (".rntxt",), "romantext:read", "romantext:write"),
    "sukola": Format("Šukola-Ferková text", (".txt",), "sukola:read", "sukola:write"),
    "text": Format("listing", (), write="table.listing:write"),
    "musescore": Format(
        "MuseScore",
        (".mscz", ".mscx"),
        read="musescore.reader:read",
        as_musicxml="musescore.installed:as_musicxml",
    ),
    "kern": Format("Humdrum kern", (".krn",), as_musicxml="kern:as_musicxml"),
    "abc": Format("ABC", (".abc",), as_musicxml="abc:as_musicxml"),
}
ENGRAVED = ("musicxml", "mxl", "mei")
"""The formats that are written as notation."""


def _load(name: str, role: str, refusal: str) -> object:
    if name not in FORMATS:
        raise UsageError(f"unknown format {name!r}; choose from {', '.join(FORMATS)}")
    module, _, function = getattr(FORMATS[name], role).partition(":")
    if not module:
        raise UsageError(refusal.format(FORMATS[name].title))
    return getattr(import_module(f"{__name__}.{module}"), function)


def converter(name: str) -> Converter:
    return cast(Converter, _load(name, "as_musicxml", "{} is not read through MusicXML"))


def reader(name: str) -> Reader:
    if name in FORMATS and FORMATS[name].as_musicxml and not FORMATS[name].read:
        return lambda data, options, log: reader("musicxml")(
            converter(name)(data, log, options), options, log
        )
    return cast(Reader, _load(name, "read", "a {} cannot be read"))


def writer(name: str) -> Writer:
    return cast(Writer, _load(name, "write", "{} files can be read but not written; choose MusicXML"))


def annotator(name: str) -> Annotator:
    return cast(
        Annotator, _load(name, "annotate", "only MIDI, MusicXML and MEI can take an analysis, not {}")
    )
