"""A performance that knows its score's measures, or its table, in the time of those measures."""

from dataclasses import replace
from math import floor

from ...model import Measure, Piece, Section
from ...model.outline import Outline
from ...model.steady import on_written_beats


def as_written(piece: Piece) -> Piece:
    if not any(part.notes for part in piece.parts):
        return _by_measure(piece)
    return replace(on_written_beats(piece).piece, addressing="written")


def _by_measure(table: Piece) -> Outline:
    """Each written measure once, with the rows of the first time through it."""
    resolution = table.resolution
    rows: dict[int, tuple[int, list[tuple[int, Section]]]] = {}
    for section in table.sections:
        index, offset = table.locate(section.start)
        first, own = rows.setdefault(table.measures[index].mc, (index, []))
        if first == index and table.measures[index].pulse:
            own.append((round(offset * resolution), section))
    result = Outline(resolution, analyst=table.analyst, source=table.source, open_end=True)
    quarters = max((floor(at / resolution) + 1 for _, own in rows.values() for at, _ in own), default=1)
    starts: list[Section] = []
    for mc in range(1, max(rows, default=1) + 1):
        index, own = rows.get(mc, (0, []))
        number = table.measures[index].number if own else str(mc)
        starts += (replace(section, start=result.end + at) for at, section in own)
        result.measures.append(Measure(result.end, max(quarters, 4) * resolution, mc, number))
    ends = [*(section.start for section in starts[1:]), result.end]
    result.sections = [replace(s, end=end) for s, end in zip(starts, ends, strict=False) if s.start < end]
    return result
