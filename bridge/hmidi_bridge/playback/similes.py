"""Signs that stand for the measure or measures before them: the notes and the labels that they mean."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from ..labels.resolve import RawLabel, kind_of
from ..model import Note, Piece, Section
from ..storage import limits

_START, _TICK = attrgetter("start"), attrgetter("tick")


class Simile(NamedTuple):
    """On one staff, the ticks from `start` to `end` are played as those from `source` on.

    A sign for two measures is two of these, each with its source two measures back.
    """

    start: int
    end: int
    source: int
    part: int
    staff: int
    """From 1 within the part."""


def repeat_notes(notes: list[Note], similes: Iterable[Simile]) -> None:
    """Add to a part's notes what its signs stand for, unless the file has the notes again. Sorts them."""
    staves: defaultdict[int, list[Note]] = defaultdict(list)
    notes.sort(key=_START)
    for note in notes:
        staves[note.staff].append(note)
    for start, end, source, _, staff in sorted(similes):
        own = staves[staff]
        if source < start and not _between(own, start, end):
            shift = start - source
            copies = [n.moved(n.start + shift, n.duration) for n in _between(own, source, end - shift)]
            for copy in copies:
                copy.id = ""
            at = bisect_right(own, start, key=_START)
            own[at:at] = copies
            notes += copies
            limits.require_at_most(len(notes), limits.NOTES, "notes")
    notes.sort(key=_START)


def _between(notes: list[Note], start: int, end: int) -> list[Note]:
    near = notes[bisect_left(notes, start, key=_START) : bisect_right(notes, end, key=_START)]
    return [note for note in near if start <= note.start - note.closes_measure < end]


def repeated_labels(labels: Sequence[tuple[RawLabel, int]], similes: Sequence[Simile]) -> list[RawLabel]:
    """The labels that the signs stand for, given all of the score's labels, each with its staff.

    A measure with a label of its own, on any staff, gets none of that kind.
    """
    lines: defaultdict[tuple[int, int], defaultdict[str, list[RawLabel]]] = defaultdict(
        lambda: defaultdict(list)
    )
    taken: defaultdict[str, list[int]] = defaultdict(list)
    for label, staff in sorted(labels, key=lambda pair: pair[0].tick) if similes else ():
        kind = kind_of(label).replace("blank", "symbol")
        lines[label.part, staff][kind].append(label)
        taken[kind].append(label.tick)
    copies: list[RawLabel] = []
    for simile in sorted(similes):
        for kind, line in lines[simile.part, simile.staff].items():
            if bisect_left(taken[kind], simile.start) == bisect_left(taken[kind], simile.end):
                for copy in list(_copies(line, simile, lasts=kind != "figures")):
                    insort(line, copy, key=_TICK)
                    copies.append(copy)
        limits.require_at_most(len(copies), limits.SECTIONS, "labels")
    return copies


def _copies(line: list[RawLabel], simile: Simile, lasts: bool) -> Iterator[RawLabel]:
    shift = simile.start - simile.source
    first = bisect_right(line, simile.source, key=_TICK)
    if first and (lasts or line[first - 1].tick == simile.source):
        opening, latest = line[first - 1], line[bisect_left(line, simile.start, key=_TICK) - 1]
        goes_on = (opening.text, opening.chord) == (latest.text, latest.chord) and latest.end is None
        if not (lasts and goes_on) and (opening.end is None or opening.end > simile.source):
            yield replace(opening, tick=simile.start, end=opening.end and opening.end + shift)
    for label in line[first : bisect_left(line, simile.end - shift, key=_TICK)]:
        yield replace(label, tick=label.tick + shift, end=label.end and label.end + shift)


def restated(piece: Piece, similes: Sequence[Simile], resolution: int) -> Piece:
    """The piece with a new section under each sign that, left bare, would bring back other chords.

    The signs are in ticks of `resolution`.
    """
    if not similes:
        return piece
    sections = piece.sections
    starts = [section.start for section in sections if not section.carried or section.label]
    cuts = set()
    for simile in similes:
        start, end, source = (tick * piece.resolution // resolution for tick in simile[:3])
        is_plain = bisect_right(starts, source) == bisect_left(starts, end)
        if not is_plain and bisect_left(starts, start) == bisect_left(starts, end):
            cuts.add(start)
    ticks = sorted(cuts)
    result: list[Section] = []
    for section in sections:
        for tick in ticks[bisect_left(ticks, section.start) : bisect_left(ticks, section.end)]:
            if tick > section.start:
                result.append(replace(section, end=tick))
                section = section.continued(tick, section.end)
            section = replace(section, carried=False)
        result.append(section)
    return replace(piece, sections=result)
