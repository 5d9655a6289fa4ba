"""The rows that the window shows, and what the user unticks or retypes there before writing."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..errors import InputError, Log
from ..formats.table.listing import SHOWN_COLUMNS, shown_rows
from ..labels.annotations import CADENCE_MARKS
from ..labels.retyping import SYMBOL_EXAMPLES, no_symbol, with_typed_numeral, with_typed_symbol
from ..labels.symbols import is_no_chord, parse_symbol
from ..model import Key, Piece, Section
from ..model.plain_data import Data, Fields
from ..model.section import DOUBTFUL_BELOW
from .note_names import in_english, in_names
from .open_score import OpenScore


class Reviewed(NamedTuple):
    """`piece` lacks the unticked sections."""

    piece: Piece
    unticked: list[Section]
    retyped: list[Section]


def rows(piece: Piece) -> list[Data]:
    return [
        {
            **{name: row[name] for name in SHOWN_COLUMNS},
            "doubtful": float(row["confidence"] or 1) < DOUBTFUL_BELOW,
        }
        for row in shown_rows(piece)
    ]


def placed_rows(score: OpenScore, piece: Piece) -> list[Data]:
    """With their ticks in the editor, and symbols in the score's note names."""
    return [
        row
        | {
            "tick": score.editor_tick(piece, section.start),
            "symbol": in_names(row["symbol"], score.note_names),
        }
        | _second_thoughts(section, score.note_names)
        for row, section in zip(rows(piece), piece.sections, strict=True)
    ]


def _second_thoughts(section: Section, names: str) -> Data:
    """The cadence's confidence, and the runner-up with the change that takes it."""
    found: Data = {}
    if section.cadence and section.cadence_confidence is not None:
        found["cadence_confidence"] = f"{section.cadence_confidence:.2f}"
    if other := section.runner_up:
        shown = f"{other.key}: {other.numeral}" if other.key != section.key else other.numeral
        for column, text in (("numeral", other.numeral), ("symbol", in_names(other.symbol, names))):
            change = {"column": column, "text": text, "key": str(other.key)}
            with suppress(InputError):
                cells = _cells(_retyped(section, Fields(change, "a change"), names), names)
                # A numeral cannot show a bass outside its chord.
                if cells["symbol"] == in_names(other.symbol, names):
                    title = f"{cells['symbol']}  {shown}"
                    return found | {"runner-up": title, "take": change | {"cells": cells}}
    return found


def retyped_cells(row: Fields, change: Fields, names: str) -> Data:
    """What a row shows after a change."""
    chord = parse_symbol(in_english(row.text("symbol"), names, True) or "")
    before = Section(0, 1, chord, _key(row), cadence=row.text("cadence").split(" ")[0])
    section = _retyped(
        before if before.cadence in CADENCE_MARKS else replace(before, cadence=""), change, names
    )
    return _cells(section, names)


def _cells(section: Section, names: str) -> Data:
    return {
        "symbol": in_names(section.symbol, names),
        "key": str(section.key or ""),
        "numeral": section.numeral,
        "function": section.function,
        "cadence": section.cadence,
        "confidence": "",
        "doubtful": False,
    }


def _key(fields: Fields) -> Key | None:
    try:
        return Key.parse(fields.text("key")) if fields.text("key") else None
    except ValueError:
        raise fields.wrong("key", "a key") from None


def _retyped(section: Section, change: Fields, names: str) -> Section:
    text = " ".join(change.text("text").split())
    # An earlier change to this row may have named another key.
    key = _key(change) or section.key
    if change.text("column") == "numeral" or is_no_chord(text):
        return with_typed_numeral(section, text, key)
    if parse_symbol(symbol := in_english(text, names, True) or "") is None:
        raise no_symbol(text, tuple(in_names(example, names) for example in SYMBOL_EXAMPLES))
    return with_typed_symbol(section, symbol, key)


def reviewed(score: OpenScore, piece: Piece, changes: list[Fields], log: Log) -> Reviewed:
    left = {change.number("tick", 0, 2**31): change for change in changes}
    result = Reviewed(replace(piece, sections=[]), [], [])
    follows_change = False
    for section in piece.sections:
        change = left.pop(score.editor_tick(piece, section.start), None)
        if change and change.flag("unticked"):
            result.unticked.append(section)
        elif change and "text" in change:
            result.retyped.append(_retyped(section, change, score.note_names))
            result.piece.sections.append(result.retyped[-1])
        else:
            result.piece.sections.append(replace(section, carried=False) if follows_change else section)
        follows_change = change is not None
    for tick, change in left.items():
        if "text" in change and not change.flag("unticked"):
            message = f"your {change.text('text')!r} is not written, since no row starts here any more"
            log.warn("row-gone", message, score.snapshot.piece.place(tick))
    return result
