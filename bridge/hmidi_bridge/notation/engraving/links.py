"""Ties, slurs and glissandi, joined to the heads and chords at their ends."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

from ...model import Mark, Measure, Piece
from ...model.signs import LONGEST_TIE_GAP
from ...model.timeline import nearest_tick
from .page import Head, Item, Link

_START = attrgetter("start")


def tie(lines: Sequence[Sequence[Item]], piece: Piece) -> None:
    """`lines` has the items of each voice of a part."""
    leaving: list[tuple[Item, Head]] = []
    for items in lines:
        open_heads: dict[int, Head] = {}
        for item in items:
            for head in item.heads:
                if not head.is_first:
                    earlier = open_heads.pop(id(head.note))
                    earlier.tied, earlier.tied_to, head.tie_end = True, head, True
                if not head.is_last:
                    open_heads[id(head.note)] = head
                elif head.note.tied:
                    leaving.append((item, head))
    if leaving:
        _tie_notes(leaving, lines, piece)


def _tie_notes(leaving: list[tuple[Item, Head]], lines: Sequence[Sequence[Item]], piece: Piece) -> None:
    struck: defaultdict[int, list[tuple[int, Head]]] = defaultdict(list)
    landings = {m.start for m in piece.measures if m.endings or m.repeat_start or m.coda or m.segno}
    for item in sorted((item for items in lines for item in items), key=_START):
        for head in item.heads:
            if head.is_first:
                struck[head.note.midi].append((item.start, head))
    for item, head in leaving:
        end, heads = item.start + item.value.length, struck[head.note.midi]
        first = bisect_left(heads, end, key=lambda pair: pair[0])
        goals = [
            (start, other.note.voice != head.note.voice, not other.note.tie_end, index)
            for index, (start, other) in enumerate(heads[first : first + 8], first)
            if not other.tie_end and _may_end_tie(head, other, start - end, piece.resolution)
        ]
        is_fork = _is_fork(piece.measure_at(end - 1), end) or end in landings
        goal = heads[min(goals)[-1]] if goals else None
        if goal and not (is_fork and (goal[0] > end or _is_for_another(goal[1], heads, landings))):
            head.tied, head.tied_to, goal[1].tie_end = True, goal[1], True
        else:
            head.tied = is_fork
    for head in (head for heads in struck.values() for start, head in heads if start in landings):
        head.tie_end |= head.note.tie_end


def _may_end_tie(head: Head, other: Head, gap: int, resolution: int) -> bool:
    if other.note.grace and (not other.note.tie_end or other.note.grace <= head.note.grace):
        return False
    return gap == 0 or (other.note.tie_end and gap < LONGEST_TIE_GAP * resolution)


def _is_for_another(goal: Head, heads: Sequence[tuple[int, Head]], landings: set[int]) -> bool:
    """Whether the tie's end is marked where a jump leads, and not on the next note of the page."""
    return not goal.note.tie_end and any(head.note.tie_end for start, head in heads if start in landings)


def _is_fork(measure: Measure, tick: int) -> bool:
    return tick == measure.end and bool(measure.repeat_times or measure.jumps_back or measure.to_coda)


def slurs(marks: Sequence[Mark], lines: Sequence[Sequence[Item]]) -> Iterator[Link]:
    at: defaultdict[int, list[Item]] = defaultdict(list)
    homes = {
        item: line for line, items in enumerate(lines if marks else (), 1) for item in items if item.heads
    }
    for item in homes:
        at[item.start].append(item)
    ticks = sorted(at)

    def nearest(mark: Mark, tick: int, is_grace: bool) -> Item:
        return min(
            at[nearest_tick(ticks, tick)],
            key=lambda item: (
                item.heads[0].note.voice != mark.voice,
                item.staff != mark.staff,
                (not item.value.length) != is_grace,
            ),
        )

    for mark in marks if ticks else ():
        first, last = nearest(mark, mark.start, mark.value == 1), nearest(mark, mark.end, False)
        if first.start < last.start or (first.value.length == 0 < last.value.length):
            yield Link(first, last, homes[first] if homes[first] == homes[last] else 0)


def slides(lines: Sequence[Sequence[Item]]) -> Iterator[Link]:
    for line, items in enumerate(lines, 1):
        waiting = None
        for item in items:
            if waiting and item.heads:
                yield Link(waiting, item, line)
                waiting = None
            for head in item.heads:
                waiting = item if head.note.glissando and head.is_last else waiting
