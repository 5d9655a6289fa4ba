"""The order in which measures are played: repeats, endings, D.C., D.S., coda and fine.

After a D.C. or D.S., repeats are not taken again and the last ending is played, as is the custom.
Each jump is taken once, so no arrangement of signs can loop.
"""

from dataclasses import replace

from ..errors import Log
from ..storage import limits
from .measure import Measure

_LONGEST_ENDING = 16


def playing_order(measures: list[Measure], log: Log) -> list[int]:
    """Indexes into `measures`."""
    starts = [i for i, measure in enumerate(measures) if i == 0 or measure.movement_start]
    order: list[int] = []
    for first, stop in zip(starts, [*starts[1:], len(measures)], strict=False):
        order += (first + index for index in _movement_order(measures[first:stop], log))
        limits.require_at_most(len(order), limits.MEASURES, "measures after repeats")
    unplayed = sorted(set(range(len(measures))) - set(order))
    if unplayed:
        log.warn(
            "unplayed-measures",
            f"the repeat signs never reach {len(unplayed)} measure(s); --no-repeats plays them all",
            f"measure {measures[unplayed[0]].number}",
        )
    return order


def _with_playable_endings(measures: list[Measure]) -> list[Measure]:
    """Brackets as they are meant, where an editor drew them loosely."""
    measures = list(measures)
    index = 0
    while index < len(measures):
        endings = measures[index].endings
        stop = next((i for i in range(index, len(measures)) if measures[i].endings != endings), len(measures))
        if endings and 1 not in endings:
            nearby = range(index - 1, max(index - _LONGEST_ENDING, -1), -1)
            earlier = next(
                (i for i in nearby if measures[i].endings or (i < index - 1 and measures[i].repeat_times)),
                None,
            )
            follows_bracket = earlier is not None and bool(measures[earlier].endings)
            # The bracket before this one reaches up to it, even if its line stops short.
            for i in range(earlier + 1, index) if earlier is not None and follows_bracket else ():
                measures[i] = replace(measures[i], endings=measures[i - 1].endings)
            # A later ending with none before it, or one that opens the next repeat, is simply the way on.
            if not follows_bracket or (measures[index].repeat_start and measures[index - 1].repeat_times):
                measures[index:stop] = [replace(measure, endings=()) for measure in measures[index:stop]]
        index = stop
    return measures


def _last_passes(measures: list[Measure]) -> list[int]:
    """For each measure under a volta, the highest pass in its row of brackets."""
    last = [0] * len(measures)
    row: list[int] = []
    for index in range(len(measures) + 1):
        endings = measures[index].endings if index < len(measures) else ()
        if row and (not endings or (1 in endings and 1 not in measures[row[-1]].endings)):
            highest = max(max(measures[i].endings) for i in row)
            # A last bracket that ends in a repeat sign leaves one more pass, which skips the row.
            for member in row:
                last[member] = highest + bool(measures[row[-1]].repeat_times)
            row = []
        if endings:
            row.append(index)
    return last


def _find(measures: list[Measure], sign: str, name: str, after: int = -1) -> int | None:
    """The measure with the sign of this name, or else with any such sign."""
    places = [i for i in range(after + 1, len(measures)) if getattr(measures[i], sign)]
    return next((i for i in places if getattr(measures[i], sign) == name), places[0] if places else None)


def _movement_order(measures: list[Measure], log: Log) -> list[int]:
    measures = _with_playable_endings(measures)
    last_pass = _last_passes(measures)
    order: list[int] = []
    jumps_taken: set[tuple[str, int]] = set()
    index = start = 0
    current_pass = 1
    replay_until = -1  # Up to here we are playing again after a D.C. or D.S.
    while index < len(measures):
        measure = measures[index]
        replaying = index <= replay_until
        after_row = index > 0 and measures[index - 1].endings and not measure.endings
        if index != start and (measure.repeat_start or after_row):
            start, current_pass = index, 1
        if measure.endings and (last_pass[index] if replaying else current_pass) not in measure.endings:
            index += 1
            continue
        order.append(index)
        place = f"measure {measure.number}"
        limits.require_at_most(len(order), limits.MEASURES, "measures after repeats", place)
        # A bracket that a later one follows leads back, even if its barline has no dots.
        following = measures[index + 1].endings if index + 1 < len(measures) else ()
        leads_back = bool(
            measure.endings and following and current_pass not in following and 1 not in following
        )
        if (measure.repeat_times or leads_back) and not replaying:
            if current_pass < (last_pass[index] or measure.repeat_times):
                index, current_pass = start, current_pass + 1
                continue
            if not measure.endings:
                start, current_pass = index + 1, 1
        if measure.fine and replaying:
            # Whatever is written after the D.C. or D.S. is another movement, and is still played.
            index = start = replay_until + 1
            current_pass, replay_until = 1, -1
            continue
        target = None
        if measure.to_coda and replaying and ("coda", index) not in jumps_taken:
            jumps_taken.add(("coda", index))
            target = _find(measures, "coda", measure.to_coda, index)
            if target is None:
                log.warn("missing-jump-target", "To Coda has no coda after it", place)
            else:
                replay_until = -1
        elif (measure.da_capo or measure.dal_segno) and ("back", index) not in jumps_taken:
            jumps_taken.add(("back", index))
            target = 0 if measure.da_capo else _find(measures[: index + 1], "segno", measure.dal_segno)
            if target is None:
                log.warn("missing-jump-target", "D.S. has no segno before it", place)
            else:
                replay_until = index
        if target is None:
            index += 1
        else:
            index, start, current_pass = target, target, 1
    return order
