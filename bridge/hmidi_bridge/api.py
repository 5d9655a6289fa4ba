"""The functions at the top of the package. None changes the piece that it is given."""

import os
from dataclasses import replace
from typing import IO, Literal, TypedDict, Unpack

from . import conversion
from .conversion import Input
from .errors import InputError, Log, Notice, UsageError
from .model import Piece
from .options import DialectChoice, LabelChoice, Options, SymbolStyle, TextLabelChoice
from .storage import files

Output = str | os.PathLike[str] | IO[bytes]


class Choices(TypedDict, total=False):
    """The command line's options; `Options` says what each means."""

    part: str | None
    movement: int | None
    repeats: bool
    plain: bool
    markers: bool
    xf: bool
    chord_track: bool
    labels: LabelChoice
    staff: int | None
    keep: bool
    standard_numerals: bool
    color_nonchord: bool
    tree: bool
    tree_placement: Literal["header", "paper"]
    dialect: DialectChoice | str
    text_labels: TextLabelChoice
    offset: int | None
    symbols: SymbolStyle
    as_written: bool


class _Job:
    """Hands a job's warnings to the caller's list, or raises at the first with `strict`."""

    def __init__(self, warnings: list[Notice] | None, strict: bool) -> None:
        self.log, self.warnings, self.strict = Log(), warnings, strict

    def piece(self, source: Piece | Input, options: Options, format: str | None = None) -> Piece:
        if isinstance(source, Piece):
            source.check()
            return source
        return conversion.parse(conversion.load(source, format), options, self.log)

    def finish(self) -> list[Notice]:
        notices = self.log.notices
        if self.strict and notices:
            raise InputError(f"{notices[0].message} [{notices[0].id}]", notices[0].place, notices[0].file)
        if self.warnings is not None:
            self.warnings += notices
        elif notices:
            from logging import getLogger

            for notice in notices:
                getLogger("hmidi_bridge").warning("%s", notice)
        return notices

    def deliver(self, data: bytes, output: Output | None) -> bytes:
        self.finish()
        if isinstance(output, str | os.PathLike):
            files.write_whole(os.fspath(output), data)
        elif output is not None:
            output.write(data)
        return data


def _format_for(output: Output | None, format: str | None, default: str = "") -> str:
    name = os.fspath(output) if isinstance(output, str | os.PathLike) else getattr(output, "name", None)
    if not format and not default and not isinstance(name, str):
        raise UsageError("give a format, such as format='midi'")
    return format or (conversion.format_of_name(name, default) if isinstance(name, str) else default)


def read(
    source: Input,
    *,
    format: str | None = None,
    part: str | None = None,
    movement: int | None = None,
    strict: bool = False,
    dialect: DialectChoice | str = "auto",
    text_labels: TextLabelChoice = "auto",
) -> Piece:
    """A piece from a path, bytes or an open file. What could not be read is in its `warnings`."""
    job = _Job([], strict)
    piece = job.piece(
        source, Options(part=part, movement=movement, dialect=dialect, text_labels=text_labels), format
    )
    return replace(piece, warnings=job.finish())


def write(
    piece: Piece,
    output: Output | None = None,
    *,
    format: str | None = None,
    warnings: list[Notice] | None = None,
    strict: bool = False,
    **choices: Unpack[Choices],
) -> bytes:
    """A new file's bytes, which also go to `output` if one is given.

    What the format cannot carry is added to `warnings`, or else logged.
    """
    job, options = _Job(warnings, strict), Options(**choices)
    return job.deliver(
        conversion.render(job.piece(piece, options), _format_for(output, format), options, job.log), output
    )


def embed(
    target: Input,
    analysis: Piece | Input,
    output: Output | None = None,
    *,
    warnings: list[Notice] | None = None,
    strict: bool = False,
    **choices: Unpack[Choices],
) -> bytes:
    """A MIDI, MusicXML or MEI file with the analysis in it, and otherwise as it was."""
    job, options = _Job(warnings, strict), Options(**choices)
    source = conversion.editable(conversion.load(target), options, job.log)
    format = _format_for(output, None, conversion.own_format(source))
    return job.deliver(
        conversion.embedded(source, job.piece(analysis, options), format, options, job.log), output
    )


def strip(source: Input, output: Output | None = None, *, warnings: list[Notice] | None = None) -> bytes:
    """A MIDI file without HarmonicMIDI."""
    from .formats.midi.embed import strip as stripped

    job, loaded = _Job(warnings, False), conversion.load(source, "midi")
    with job.log.about(loaded.name):
        data = stripped(loaded.data, job.log)
    return job.deliver(data, output)


def analyze(
    source: Piece | Input,
    *,
    replace: bool = False,
    model: str | os.PathLike[str] | None = None,
    strict: bool = False,
) -> Piece:
    """The piece with chords, keys, numerals and cadences. Its own labels stay, unless `replace` is set."""
    from .analysis import analyze as analysed

    job = _Job([], strict)
    piece = job.piece(source, Options())
    with job.log.about(piece.source):
        result = analysed(piece, job.log, replace_labels=replace, model=os.fspath(model) if model else None)
    return _with_warnings(result, piece.warnings + job.finish())


def _with_warnings(piece: Piece, warnings: list[Notice]) -> Piece:
    return replace(piece, warnings=warnings)


def table(piece: Piece, *, symbols: SymbolStyle = "english") -> list[dict[str, str]]:
    """The harmony table: a row for each section, with the columns of `dump --format tsv`."""
    from .labels.rows import rows

    return rows(piece, symbols)
