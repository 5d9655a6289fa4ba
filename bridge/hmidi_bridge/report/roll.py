"""A piano roll in SVG, with each section as a band behind its notes."""

from ..model import Piece
from ..model.note import join_ties
from ..storage.xmlfile import Element
from .html import FUNCTION_COLORS, UNKNOWN_COLOR, add

_QUARTER_WIDTH, _NOTE_HEIGHT, _HEAD_HEIGHT = 48, 8, 56
_PART_COLORS = ("#3f72a3", "#a8589a", "#3d8d68", "#b5672e")


def add_roll(parent: Element, piece: Piece, rows: list[dict[str, str]]) -> None:
    def x(tick: int) -> float:
        return round(tick * _QUARTER_WIDTH / piece.resolution, 1)

    parts = [join_ties(part.notes) for part in piece.parts if not part.percussion]
    heights = [note.midi for notes in parts for note in notes] or [60]
    top, bottom = max(heights) + 2, min(heights) - 2
    height = _HEAD_HEIGHT + (top - bottom) * _NOTE_HEIGHT
    roll = add(parent, "svg", "roll", width=x(piece.end), height=height, role="img", aria_label="piano roll")
    for index, (section, row) in enumerate(zip(piece.sections, rows, strict=True)):
        color = FUNCTION_COLORS.get(section.function, UNKNOWN_COLOR)
        width = x(section.end - section.start)
        add(
            roll,
            "rect",
            "band",
            x=x(section.start),
            y=16,
            width=max(width - 1, 1),
            height=height,
            fill=color,
            data_section=index,
        )
        label = add(roll, "svg", x=x(section.start), y=16, width=width, height=36)
        add(label, "text", None, row["symbol"], x=2, y=14, font_weight=600)
        add(label, "text", "numeral", row["numeral"], x=2, y=31)
    add(
        roll,
        "path",
        d="".join(f"M{x(measure.start)} 0v{height}" for measure in piece.measures),
        stroke="var(--line)",
    )
    for measure in piece.measures:
        add(roll, "text", None, measure.number, x=x(measure.start) + 3, y=12, opacity=0.7)
    for index, notes in enumerate(parts):
        strokes = (
            f"M{x(n.start)} {_HEAD_HEIGHT + (top - n.midi) * _NOTE_HEIGHT}h{max(x(n.duration) - 1, 2):g}"
            for n in notes
        )
        add(
            roll,
            "path",
            d="".join(strokes),
            stroke=_PART_COLORS[index % len(_PART_COLORS)],
            stroke_width=_NOTE_HEIGHT - 2,
        )
