"""The steps of every job: load, parse, then write a new file or annotate an existing one."""

import contextlib
import os
from dataclasses import replace
from typing import IO, NamedTuple

from .. import formats
from ..errors import InputError, Log, MismatchError, UsageError
from ..formats.musescore import OlderFormatError
from ..model import Piece
from ..options import Options
from ..storage import files
from .detect import detect
from .losses import report_losses, report_unstated_amounts
from .performances import on_even_beats

Input = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
THROUGH_MUSICXML = ("kern", "abc")
_SAME_FAMILY = {"mxl": "musicxml"}


class Source(NamedTuple):
    name: str
    data: bytes
    format: str


def load(source: Input, format: str | None = None) -> Source:
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
    else:
        name = given if isinstance(given := getattr(source, "name", None), str) else ""
    with Log().about(name):
        if isinstance(source, str | os.PathLike):
            data = files.read_whole(name)
        else:
            data = (
                bytes(source)
                if isinstance(source, bytes | bytearray | memoryview)
                else files.read_stream(source)
            )
        return Source(name, data, format or detect(data, name))


def parse(source: Source, options: Options, log: Log) -> Piece:
    with log.about(source.name):
        try:
            piece = formats.reader(source.format)(source.data, options, log)
        except OlderFormatError:
            piece = formats.reader("musicxml")(_as_musicxml(source, options, log).data, options, log)
    piece.source = source.name
    return piece


def _as_musicxml(source: Source, options: Options, log: Log) -> Source:
    with log.about(source.name):
        return Source(source.name, formats.converter(source.format)(source.data, log, options), "musicxml")


def own_format(source: Source) -> str:
    """The format in which a file's result is written if none is asked for."""
    return "musicxml" if source.format in ("musescore", *THROUGH_MUSICXML) else source.format


def format_of_name(path: str, default: str = "") -> str:
    extension = os.path.splitext(path)[1].lower()
    for name, format in formats.FORMATS.items():
        if extension in format.extensions:
            return name
    if default:
        return default
    known = ", ".join(
        format.extensions[0] for format in formats.FORMATS.values() if format.write and format.extensions
    )
    raise UsageError(
        f"the extension does not tell a format; use one of {known}, or give the format", file=path
    )


def same_family(first: str, second: str) -> bool:
    return _SAME_FAMILY.get(first, first) == _SAME_FAMILY.get(second, second)


def with_tree(piece: Piece, options: Options, log: Log) -> Piece:
    if not options.tree:
        return piece
    from ..labels.harmony_tree import with_harmony_tree

    if piece.has_pulse:
        from ..alignment.played.written import as_written

        # A tree names written places.
        return replace(piece, trees=with_harmony_tree(as_written(piece), log).trees)
    return with_harmony_tree(piece, log)


def render(piece: Piece, format: str, options: Options, log: Log) -> bytes:
    """A new file."""
    with log.about(piece.source):
        piece = with_tree(on_even_beats(piece, format, log), options, log)
        report_losses(piece, format, log)
        report_unstated_amounts(piece, format, log)
        return formats.writer(format)(piece, options, log)


def rewritten(target: Source, piece: Piece, format: str, options: Options, log: Log) -> bytes:
    """The target's own piece with other harmony: inside the target's file if the format allows, else anew."""
    if target.format == "musescore" and same_family(format, "musicxml"):
        target, piece = _in_musicxml(target, piece, options, log)
    if not same_family(target.format, format) or not formats.FORMATS[format].annotate:
        return render(piece, format, options, log)
    with log.about(target.name):
        piece = with_tree(piece, options, log)
        report_losses(piece, format, log)
        return repacked(formats.annotator(format)(target.data, piece, options, log), target.format, format)


def _in_musicxml(score: Source, piece: Piece, options: Options, log: Log) -> tuple[Source, Piece]:
    """A MuseScore file as MusicXML that can take the piece's harmony, and the piece on its time line.

    An installed MuseScore keeps all of the engraving, so its export comes first. The labels stay ours,
    since that export shortens and moves some.
    """
    with contextlib.suppress(InputError, MismatchError):
        exported = _as_musicxml(score, options, Log())
        moved = transferred(exported, piece, replace(options, offset=None), Log())
        if _places(moved) == _places(piece):
            return exported, moved
    with log.about(score.name):
        log.warn(
            "engraved-anew",
            "no MuseScore could export this file, so the layout is new; to keep yours, use the plugin, start "
            "from a MusicXML export, or on the command line set HMIDI_MUSESCORE to MuseScore's program",
        )
    if options.keep or options.labels in ("symbols", "numerals"):
        # Some of the score's own labels stay, so they go in first.
        own = render(parse(score, replace(options, part=None), Log()), "musicxml", Options(), log)
        made = Source(score.name, own, "musicxml")
        return made, transferred(made, piece, replace(options, offset=0), log)
    return score, piece


def _places(piece: Piece) -> list[object]:
    return [len(piece.measures), *(piece.locate(section.start) for section in piece.sections)]


def repacked(data: bytes, old_format: str, format: str) -> bytes:
    """MusicXML into an .mxl, or out of one."""
    if old_format == format:
        return data
    from ..formats.musicxml.container import compressed, unpacked

    return compressed(data) if format == "mxl" else unpacked(data, Log())[1]


def editable(source: Source, options: Options, log: Log) -> Source:
    """A file that can take labels: kern and ABC files become MusicXML."""
    if source.format in THROUGH_MUSICXML:
        return _as_musicxml(source, options, log)
    with log.about(source.name):
        formats.annotator(own_format(source))
    return source


def transferred(target: Source, analysis: Piece, options: Options, log: Log) -> Piece:
    """The target's piece with the analysis in place of its own."""
    from ..alignment import transfer

    own_log = Log()
    own = parse(target, replace(options, part=None), own_log)
    # What is wrong with labels that are about to be replaced does not matter.
    log.notices += (notice for notice in own_log.notices if "label" not in notice.id or options.keep)
    with log.about(analysis.source):
        piece = transfer(analysis, own, log, options.offset)
    if options.keep and target.format == "midi" and own.sections:
        log.warn("labels-kept", "--keep leaves the MIDI file's own harmony, and adds none")
        piece.sections = own.sections
    return piece


def embedded(target: Source, analysis: Piece, format: str, options: Options, log: Log) -> bytes:
    """An `editable` target with the analysis in it."""
    return rewritten(target, transferred(target, analysis, options, log), format, options, log)


def converted(source: Source, format: str, options: Options, log: Log) -> bytes:
    """Within one format the file stays as it is, unless an option asks for other labels."""
    if same_family(format, "musicxml") and source.format in THROUGH_MUSICXML:
        source = editable(source, options, log)
    piece = parse(source, options, log)
    untouched = same_family(source.format, format) and formats.FORMATS[format].annotate
    if untouched and options == Options():
        return repacked(source.data, source.format, format)
    unplays = options.as_written and any(part.notated for part in piece.parts)
    if format == "midi" and (options.chord_track or unplays):
        return render(piece, format, options, log)
    return rewritten(source, piece, format, options, log)
