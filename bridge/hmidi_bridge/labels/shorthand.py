"""Labels that lean on others: simile signs, second analyses, and keys that stand apart from their numeral."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from operator import attrgetter

from ..errors import Log
from ..model.piece import Piece
from .annotations import Context, read_annotation
from .raw import C_MAJOR, MEASURE_SIGNS, REPEAT_SIGNS, RawLabel

_TICK = attrgetter("tick")


def without_alternates(piece: Piece, labels: list[RawLabel], log: Log) -> list[RawLabel]:
    """An alternate label counts only before the main analysis begins."""
    if not any(label.alternate for label in labels):
        return labels
    begins = {label.kind: label.tick for label in reversed(labels) if not label.alternate}
    kept = []
    for label in labels:
        if label.alternate and begins.get(label.kind, piece.end) <= label.tick:
            message = f"{label.text!r} is an alternate reading; all such are left out"
            log.warn_once("alternate-label", message, piece.place(label.tick))
        else:
            kept.append(label)
    return kept


def with_similes_spelled_out(piece: Piece, labels: list[RawLabel]) -> list[RawLabel]:
    """A sign that has a measure to itself repeats a measure, and any other the label before it."""
    if not any(label.text in REPEAT_SIGNS for label in labels):
        return labels
    lines: defaultdict[str, list[RawLabel]] = defaultdict(list)
    ticks = sorted({label.tick for label in labels if label.kind == "symbol"})
    for label in labels:
        if label.text not in REPEAT_SIGNS or label.kind == "figures":
            lines[label.kind].append(label)
        elif line := lines[label.kind] or lines["numeral"]:
            line += _repeated(piece, label, line, ticks)
        else:
            lines["unread"].append(label)
    return sorted((label for line in lines.values() for label in line), key=attrgetter("tick", "part"))


def _repeated(piece: Piece, sign: RawLabel, line: list[RawLabel], ticks: list[int]) -> list[RawLabel]:
    if line[-1].tick >= sign.tick:
        return []  # Another staff has the label, or the same sign.
    index, count = piece.measure_index(sign.tick), MEASURE_SIGNS.get(sign.text, 0)
    measure = piece.measures[index]
    following = bisect_left(ticks, sign.tick + 1)
    stop = min(ticks[following] if following < len(ticks) else piece.end, sign.end or piece.end)
    if not 0 < count <= index or line[-1].tick >= measure.start or stop < measure.end:
        return [_copy(line[-1], sign.tick, sign)]
    source = piece.measures[index - count].start
    first = max(bisect_left(line, source + 1, key=_TICK) - 1, 0)
    moved = ((label, max(label.tick - source, 0) + measure.start) for label in line[first:])
    return [_copy(label, tick, sign) for label, tick in moved if tick < stop]


def _copy(label: RawLabel, tick: int, sign: RawLabel) -> RawLabel:
    text = read_annotation(label.text, Context(), C_MAJOR).numeral if label.kind == "numeral" else label.text
    return replace(label, tick=tick, text=text, end=sign.end, tags=sign.tags, overruled="", garbled=False)


def with_marks_joined(numerals: list[RawLabel]) -> list[RawLabel]:
    """The numerals of one beat, with a key or cadence that is a label of its own joined to the first."""
    readings = [read_annotation(label.text, Context(), C_MAJOR) for label in numerals]
    pairs = list(zip(numerals, readings, strict=True))
    chords = [label for label, reading in pairs if reading.numeral or label.realise]
    if not chords or len(chords) == len(numerals):
        return numerals
    marks = {label.text: reading for label, reading in pairs if not (reading.numeral or label.realise)}
    before = [text for text, reading in marks.items() if reading.context.key]
    after = [text for text, reading in marks.items() if not reading.context.key]
    return [replace(label, text=" ".join((*before, label.text, *after)).strip()) for label in chords]
