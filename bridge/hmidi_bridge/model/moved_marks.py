"""Marks on another timeline: lines are cut at its seams, and what is in force is said again after a jump."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from ..storage import limits
from .signs import STRAIGHT, Mark

_START = attrgetter("start")
_STATES = ("clef", "transposition", "instrument", "swing", "dynamic")
_LINES = ("crescendo", "diminuendo", "pedal", "octave", "gradual-tempo")


def moved_marks(
    marks: list[Mark], spans: Sequence[tuple[int, int, int]], program: int, room: int
) -> list[Mark]:
    """Each span is ticks from and to, and where they start anew. `program` is the part's first."""
    if not marks:
        return []
    marks = sorted(marks, key=_START)
    threads: defaultdict[tuple[object, ...], list[Mark]] = defaultdict(list)
    for mark in marks:
        if thread := _thread(mark):
            threads[thread].append(mark)
    in_force: dict[object, Mark] = {}
    result: list[Mark] = []
    for start, end, to in spans:
        shift = to - start
        for thread, own in threads.items():
            index = bisect_right(own, start, key=_START) - 1
            if index >= 0 and own[index].start == start:
                continue
            if own[0].kind in _LINES:
                if index >= 0 and own[index].end > start:
                    result.append(own[index]._replace(start=to, end=min(own[index].end, end) + shift))
            elif (
                state := own[index]
                if index >= 0
                else _at_first(own[0], program)
                if thread in in_force
                else None
            ):
                if thread not in in_force or in_force[thread][3:5] != state[3:5]:
                    result.append(state._replace(start=to, end=to))
                in_force[thread] = state
        for mark in marks[bisect_left(marks, start, key=_START) : bisect_right(marks, end, key=_START)]:
            # A barline closes the measure before it, and a slur needs both of its notes.
            is_outside = mark.start == (start if mark.kind == "barline" else end)
            if is_outside or (mark.kind == "slur" and mark.end >= end):
                continue
            if mark.kind in _STATES and (thread := _thread(mark)):
                before, in_force[thread] = in_force.get(thread), mark
                if before and before[3:5] == mark[3:5] and mark.kind in ("clef", "transposition"):
                    continue
            result.append(Mark(mark.start + shift, min(mark.end, end) + shift, *mark[2:]))
        limits.require_at_most(
            len(result) + limits.NOTES - room, limits.NOTES, "notes and marks after repeats"
        )
    return result


def _thread(mark: Mark) -> tuple[object, ...]:
    """What the marks that replace one another have in common."""
    if mark.kind == "dynamic":
        return (mark.kind,) if mark.text in ("mp", "mf") or len(set(mark.text)) == 1 else ()
    if mark.kind in ("clef", "octave"):
        return mark.kind, mark.staff
    if mark.kind == "pedal":
        return mark.kind, mark.text if mark.text in ("soft", "sostenuto") else ""
    return (mark.kind,) if mark.kind in _STATES or mark.kind in _LINES else ()


def _at_first(first: Mark, program: int) -> Mark | None:
    """What holds before the first mark of its kind."""
    if first.kind == "instrument":
        return first._replace(text="arco" if "pizz" in first.text.lower() else "", value=program)
    if first.kind in ("swing", "transposition"):
        return first._replace(value=STRAIGHT if first.kind == "swing" else 0)
    return None
