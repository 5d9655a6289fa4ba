"""Volta brackets, in rows of those that belong to one repeat."""

from dataclasses import replace
from typing import NamedTuple

from .measure import Measure

_LONGEST_ENDING = 16


class Row(NamedTuple):
    first: int
    stop: int
    last_pass: int
    repeat_after_jump: bool


def with_playable_endings(measures: list[Measure]) -> list[Measure]:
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


def rows_of(measures: list[Measure]) -> dict[int, Row]:
    """The row of each measure under a bracket, by the measure's index."""
    rows: dict[int, Row] = {}
    members: list[Measure] = []
    for index in range(len(measures) + 1):
        endings = measures[index].endings if index < len(measures) else ()
        if members and (not endings or (1 in endings and 1 not in members[-1].endings)):
            highest = max(max(member.endings) for member in members)
            # A last bracket that ends in a repeat sign leaves one more pass, which skips the row.
            last_pass = highest + bool(members[-1].repeat_times and highest in members[-1].endings)
            row = Row(index - len(members), index, last_pass, any(m.repeat_after_jump for m in members))
            rows |= dict.fromkeys(range(row.first, row.stop), row)
            members = []
        if endings:
            members.append(measures[index])
    return rows
