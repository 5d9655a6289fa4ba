"""Changes of tempo and key signature, as they take effect."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import TypeVar

from ..model import KeySignature, Tempo
from ..model.piece import USUAL_MICROSECONDS

Change = TypeVar("Change", Tempo, KeySignature)
_SLOWEST_MICROSECONDS = 0xFFFFFF


def tempo_at(tick: int, quarters_a_minute: float) -> list[Tempo]:
    """One tempo, or none for a value that is no speed."""
    if not 0 < quarters_a_minute < 1e6:
        return []
    return [Tempo(tick, round(min(60e6 / quarters_a_minute, _SLOWEST_MICROSECONDS)))]


def settled(changes: Iterable[Change]) -> list[Change]:
    """In order, with the first at each tick, and without those that change nothing."""
    result: list[Change] = []
    last_tick = None
    for change in sorted(changes, key=attrgetter("tick")):
        if change.tick != last_tick and not (result and result[-1][1:] == change[1:]):
            result.append(change)
        last_tick = change.tick
    return result


def microseconds_at(tempos: Sequence[Tempo], tick: int) -> int:
    """For a quarter note."""
    index = bisect_right(tempos, tick, key=attrgetter("tick"))
    return tempos[index - 1].microseconds if index else USUAL_MICROSECONDS
