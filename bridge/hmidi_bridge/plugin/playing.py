"""The playing order of a snapshot. Before 4.7, MuseScore hides the endings of repeats from plugins."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..errors import Log
from ..model import Measure, Piece, Tempo
from ..model.piece import USUAL_MICROSECONDS
from ..model.plain_data import Fields
from ..model.repeats import playing_order
from ..model.timeline import unfolded
from ..playback.jumps import ending_numbers
from .saved_file import SAVE_AND_RETRY, SavedFile
from .snapshot import LAST_TICK, Snapshot

Endings = Sequence[tuple[int, ...]]
"""For each measure, the passes of the ending that it is under."""


def snapshot_order(snapshot: Snapshot, saved: SavedFile, log: Log) -> list[int]:
    """The order of the repeats if it is certain, else the written order and a warning."""
    piece, data = snapshot.piece, snapshot.data
    rows = data.children("measures", "a measure")
    _read_jumps(piece.measures, rows)
    repeats = any(measure.repeat_times for measure in piece.measures)
    if "endings" in data:
        return _order(piece, _seen_endings(piece, data), log)
    if repeats and (endings := _endings_by_first_playing(piece, rows) or saved.endings()):
        return _order(piece, endings, log)
    plain = [()] * len(rows)
    if (data.flag("sees_jumps") and not repeats) or _plays_as_long(piece, _order(piece, plain, Log()), data):
        return _order(piece, plain, log)
    message = (
        "this MuseScore hides repeat endings from plugins, so the measures are in their written order, "
        f"without repeats; {SAVE_AND_RETRY}"
    )
    log.warn("hidden-endings", message)
    return []


def _order(piece: Piece, endings: Endings, log: Log) -> list[int]:
    for measure, passes in zip(piece.measures, endings, strict=True):
        measure.endings = passes
    return playing_order(piece.measures, log)


def _seen_endings(piece: Piece, data: Fields) -> Endings:
    found: list[tuple[int, ...]] = [()] * len(piece.measures)
    for ending in data.children("endings", "an ending"):
        start = ending.number("tick", 0, LAST_TICK)
        last = piece.measure_index(start + max(ending.number("ticks", 0, LAST_TICK) - 1, 0))
        for index in range(piece.measure_index(start), last + 1):
            found[index] = ending_numbers(ending.text("passes"))
    return found


def _endings_by_first_playing(piece: Piece, rows: list[Fields]) -> Endings | None:
    """4.6 tells when each measure is first played. What the last pass of a repeat saves is its ending."""
    if not all("first_played" in row for row in rows):
        return None
    measures = piece.measures
    times = [row.number("first_played", -LAST_TICK, LAST_TICK) for row in rows]
    found: list[tuple[int, ...]] = [()] * len(measures)
    opening = later_ending = passes = shared = 0
    for index, measure in enumerate(measures[:-1]):
        if measure.repeat_start or measure.movement_start:
            opening, later_ending, passes = index, 0, 0
        if not measure.repeat_times:
            continue
        again = times[index + 1] - times[index] - measure.length
        own: tuple[int, ...] = (passes + 1,)
        if later_ending and again == shared:
            first = later_ending
        else:
            opening = later_ending or opening
            first, own = _first_ending(piece, opening, index, again)
            shared = measures[first].start - measures[opening].start
        if own:
            found[first : index + 2] = [*[own] * (index + 1 - first), (own[-1] + 1,)]
            later_ending, passes = index + 1, own[-1]
        else:
            opening, later_ending = index + 1, 0
    return found if _first_playings(piece, _order(piece, found, Log())) == times else None


def _first_ending(piece: Piece, opening: int, closing: int, again: int) -> tuple[int, tuple[int, ...]]:
    """Where it starts and its passes, if a repeat that plays `again` more ticks has one."""
    start = piece.measures[opening].start
    whole_passes, shared = divmod(again, piece.measures[closing].end - start)
    if not shared or not 0 <= whole_passes < 99:
        return closing, ()
    return piece.measure_index(start + shared), tuple(range(1, whole_passes + 2))


def _first_playings(piece: Piece, order: list[int]) -> list[int | None]:
    first: dict[int, int] = {}
    tick = 0
    for index in order:
        first.setdefault(index, tick)
        tick += piece.measures[index].length
    return [first.get(index) for index in range(len(piece.measures))]


def _plays_as_long(piece: Piece, order: list[int], data: Fields) -> bool:
    """MuseScore tells how long the score plays, to the second. An unseen ending would show in that."""
    played = unfolded(replace(piece, order=order))
    seconds = _seconds(played, played.end)
    excess = data.number("seconds", 0, LAST_TICK, 0) - seconds
    closing = [_seconds(piece, m.end) - _seconds(piece, m.start) for m in piece.measures if m.repeat_times]
    if not closing:
        return excess < max(0.1 * seconds, 0.51)
    # A fermata could make up for the time that an ending saves.
    return abs(excess) <= 0.51 and min(closing) > 1.05 and not data.data.get("fermatas")


def _seconds(piece: Piece, tick: int) -> float:
    tempos = [
        Tempo(0, USUAL_MICROSECONDS),
        *(tempo for tempo in piece.tempos if tempo.tick < tick),
        Tempo(tick, 0),
    ]
    return sum((b.tick - a.tick) * a.microseconds for a, b in pairwise(tempos)) / piece.resolution / 1e6


def _read_jumps(measures: list[Measure], rows: list[Fields]) -> None:
    """A jump names the markers that it goes to, plays until, and continues at."""
    places = list(zip(measures, rows, strict=True))
    markers = [(str(label), measure) for measure, row in places for label in row.data.get("markers", ())]

    def marked(name: str) -> list[Measure]:
        return [measure for label, measure in markers if label == name]

    for measure, row in places:
        for target, until, onward, *more in row.data.get("jumps", ()):
            measure.da_capo, measure.dal_segno = target == "start", "" if target == "start" else target
            measure.jump_until = "end" if until in ("", "end") else "coda" if onward else "fine"
            measure.jump_repeats = more == [True]
            for place in marked(target):
                place.segno = target
            if measure.jump_until == "coda":
                measure.jump_leaves_at, measure.jump_continues_at = until, onward
                for place in marked(until):
                    place.to_coda = until
                for place in marked(onward):
                    place.coda = onward
            elif measure.jump_until == "fine":
                for place in marked(until):
                    place.fine = True
