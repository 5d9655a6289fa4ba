"""Reading and writing."""

from dataclasses import replace
from typing import Unpack

from .. import conversion
from ..conversion import Input
from ..errors import Notice
from ..model import Piece
from ..options import DialectChoice, Options, SymbolStyle, TextLabelChoice
from .job import Choices, Job, Output, format_for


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
    job = Job([], strict)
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
    job, options = Job(warnings, strict), Options(**choices)
    return job.deliver(
        conversion.render(job.piece(piece, options), format_for(output, format), options, job.log), output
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
    job, options = Job(warnings, strict), Options(**choices)
    source = conversion.editable(conversion.load(target), options, job.log)
    format = format_for(output, None, conversion.own_format(source))
    return job.deliver(
        conversion.embedded(source, job.piece(analysis, options), format, options, job.log), output
    )


def strip(source: Input, output: Output | None = None, *, warnings: list[Notice] | None = None) -> bytes:
    """A MIDI file without HarmonicMIDI."""
    from ..formats.midi.embed import strip as stripped

    job, loaded = Job(warnings, False), conversion.load(source, "midi")
    with job.log.about(loaded.name):
        data = stripped(loaded.data, job.log)
    return job.deliver(data, output)


def table(piece: Piece, *, symbols: SymbolStyle = "english") -> list[dict[str, str]]:
    """The harmony table: a row for each section, with the columns of `dump --format tsv`."""
    from ..labels.rows import rows

    return rows(piece, symbols)
