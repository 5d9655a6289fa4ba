"""A piece's sections as rows of text, under the columns that docs/tables.md explains."""

from ..model import Piece, Section
from ..model.attacks import is_freely_played
from ..model.clock import Clock
from ..options import SymbolStyle
from .annotations import key_prefix
from .dialects import styled_symbol
from .naming import standard_numeral
from .plan import shown_symbol

COLUMNS = (
    "mc",
    "measure",
    "offset",
    "onset",
    "duration",
    "symbol",
    "key",
    "numeral",
    "root",
    "bass",
    "pitches",
    "function",
    "cadence",
)
EXTRA_COLUMNS = ("cycle", "figures", "confidence", "label", "marks")
"""These follow only where a row has a value for them."""
PLAYED_COLUMNS = ("beat", "seconds")
"""Only a free performance has these, and the beat only if it knows its score's measures."""
TIME_COLUMNS = ("offset", "onset", "duration")


def rows(piece: Piece, style: SymbolStyle = "english") -> list[dict[str, str]]:
    result = []
    clock, has_pulse = Clock(piece) if is_freely_played(piece) else None, piece.has_pulse
    for section in piece.sections:
        measure, chord = piece.measure_at(section.start), section.chord
        times = (section.start, section.end - section.start)
        cells = (
            measure.mc,
            measure.number,
            piece.locate(section.start)[1],
            *map(piece.quarters, times),
            styled_symbol(shown_symbol(section), style),
            section.key or "",
            section.numeral or standard_numeral(section),
            *((chord.root, chord.bass, " ".join(map(str, chord.pitches))) if chord else ("", "", "")),
            section.function,
            # The Šukola-Ferková text calls its cycles cadences.
            section.cadence or ("" if section.automatic else section.cycle),
            section.cycle,
            section.figures,
            "" if section.confidence is None else f"{section.confidence:.2f}",
            "" if _label_is_evident(section) else section.label,
            section.marks,
        )
        result.append(dict(zip(COLUMNS + EXTRA_COLUMNS, map(str, cells), strict=True)))
        if clock:
            result[-1]["seconds"] = f"{clock.seconds(section.start):.3f}"
        if has_pulse:
            result[-1]["beat"] = shown_beat(piece, section)
    return result


def shown_beat(piece: Piece, section: Section) -> str:
    return f"{round(float(piece.beat(section.start)), 2):g}"


def _label_is_evident(section: Section) -> bool:
    """Whether the key, numeral and cadence say all that the label does."""
    text = section.label.removeprefix(key_prefix(section.key) if section.key else "")
    return text.removesuffix(f"|{section.cadence}").removesuffix(f"({section.cadence})").strip() in (
        "",
        section.numeral,
    )


def used_columns(table: list[dict[str, str]]) -> tuple[str, ...]:
    return COLUMNS + tuple(
        name for name in EXTRA_COLUMNS + PLAYED_COLUMNS if any(row.get(name) for row in table)
    )
