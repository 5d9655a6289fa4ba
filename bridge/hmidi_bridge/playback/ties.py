"""The ties that are left once plain ones are joined: to a head with a sign, or over other notes."""

from collections.abc import Sequence

from ..model.signs import LONGEST_TIE_GAP
from .strokes import Stroke

Tie = tuple[Stroke, Stroke]


def ties_of(heads: Sequence[Stroke], resolution: int) -> list[Tie]:
    keys = {head.midi for head in heads if head.note.tied}
    ties: list[Tie] = []
    ending: dict[tuple[int, int], list[Stroke]] = {}
    latest: dict[int, Stroke] = {}
    for tail in [head for head in heads if head.midi in keys] if keys else ():
        before = latest.pop(tail.midi, None)
        if tail.note.grace:
            continue
        if waiting := ending.get((tail.midi, tail.start)):
            head = next((head for head in waiting if head.note.voice == tail.note.voice), waiting[0])
            waiting.remove(head)
            ties.append((head, tail))
        elif before and tail.note.tie_end and 0 < tail.start - before.end < LONGEST_TIE_GAP * resolution:
            ties.append((before, tail))
        if tail.note.tied:
            latest[tail.midi] = tail
            ending.setdefault((tail.midi, tail.end), []).append(tail)
    return ties


def hold(head: Stroke, tail: Stroke) -> None:
    struck = tail.within = struck_as(head)
    struck.end, struck.role = tail.end, struck.role or tail.role


def struck_as(head: Stroke) -> Stroke:
    struck = head
    while struck.within:
        struck = struck.within
    while head.within:
        head.within, head = struck, head.within
    return struck


def hold_plain(ties: Sequence[Tie]) -> list[Tie]:
    """Hold those that nothing is played out at, and return the others."""
    left = []
    for head, tail in ties:
        if tail.note.ornament or tail.note.tremolo or tail.note.glissando or head.note.tremolo:
            left.append((head, tail))
        else:
            hold(head, tail)
    return left
