"""What the public functions share: their options, and where results and warnings go."""

import os
from typing import IO, Literal, TypedDict

from .. import conversion
from ..conversion import Input
from ..errors import InputError, Log, Notice, UsageError
from ..model import Piece
from ..options import DialectChoice, LabelChoice, Options, SymbolStyle, TextLabelChoice
from ..storage import files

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


class Job:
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


def format_for(output: Output | None, format: str | None, default: str = "") -> str:
    name = os.fspath(output) if isinstance(output, str | os.PathLike) else getattr(output, "name", None)
    if not format and not default and not isinstance(name, str):
        raise UsageError("give a format, such as format='midi'")
    return format or (conversion.format_of_name(name, default) if isinstance(name, str) else default)
