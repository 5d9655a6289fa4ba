"""The measure that each row of a table names: `5`, `m. 5`, `8a`, `1-4`, `5.3.1`."""

import re
from fractions import Fraction
from itertools import groupby

from ...errors import InputError, Log
from ...storage import limits
from ...storage.cells import cell_number, date_advice
from ...storage.patterns import deferred
from ...storage.signs import plain_signs
from .row import Row

_MEASURE = deferred(
    r"(?i:(?:m|mm|b|t|bars?|meas|measures?|takt|mes|c)\.? ?)?(?P<number>[0-9]{1,9})(?P<letter>[a-h]?)"
    r"(?: ?(?:-|to|bis) ?(?P<last>[0-9]{1,9})"
    r"|(?:[:|]|\.(?=[0-9]+\.))(?P<beat>[0-9.]{1,6}?)(?:[.:|](?:0+|1))*)?[.:)]?"
)
Name = tuple[int, str]
"""A printed measure: its number, and the letter of its ending."""


def number_measures(rows: list[Row], column: str, log: Log) -> list[str]:
    """Give each row its `mc`. For printed numbers, return those of all measures."""
    texts = [row.cells.get(column, "") for row in rows]
    # 1.1, 1.3, 2.1: a sequencer's measures and beats.
    is_dotted = all(re.fullmatch(r"[0-9]+\.[1-9]", text) for text in texts) and any(
        t[-1] == "1" for t in texts
    )
    names: list[Name] = []
    for row, text in zip(rows, texts, strict=True):
        if text or not names:
            names.append(_name(row, text.replace(".", ":") if is_dotted else text, column))
        else:
            names.append(names[-1])
    if column == "measure" and not any(row.cells.get("onset") or "mn_onset" in row.cells for row in rows):
        names = _counted_on(rows, names, log)
    for row, (number, _) in zip(rows, names, strict=True):
        row.mc = number
    if column == "mc":
        return []
    numbers = {number for number, _ in names}
    last = max((*numbers, *(int(row.number("last_measure") or 0) for row in rows)), default=1)
    limits.require_at_most(last, limits.MEASURES, "measures")
    listed = sorted({*names, *((number, "") for number in range(1, last + 1) if number not in numbers)})
    # All of a first ending comes before the second.
    runs = groupby(listed, lambda name: bool(name[1]))
    listed = [name for _, run in runs for name in sorted(run, key=lambda name: (name[1], name[0]))]
    counts = {name: mc for mc, name in enumerate(listed, 1)}
    for row, name in zip(rows, names, strict=True):
        row.mc = counts[name]
        if until := row.number("last_measure"):
            row.cells["span"] = str(max(int(until) - name[0], 0) + 1)
    return [f"{number}{letter}" for number, letter in listed]


def _counted_on(rows: list[Row], names: list[Name], log: Log) -> list[Name]:
    """Where the numbers start again, as for a chorus, the measures follow those before."""
    seen: set[tuple[object, ...]] = set()
    result: list[Name] = []
    base = highest = 0
    for index, (row, (number, letter)) in enumerate(zip(rows, names, strict=True)):
        place = (number, letter, *map(row.cells.get, ("beat", "offset")))
        if index and number <= min(names[0][0], 1) and number < names[index - 1][0] and place in seen:
            message = (
                f"the numbers start again, so this is taken as measure {highest + 1}; number them through"
            )
            log.warn("measures-shifted", message, row.place)
            base, seen = highest + 1 - number, set()
        if base and (last := row.number("last_measure")):
            row.cells["last_measure"] = str(last + base)
        seen.add(place)
        result.append((number + base, letter))
        highest = max(highest, number + base, int(row.number("last_measure") or 0))
    return result


def _name(row: Row, text: str, column: str) -> Name:
    number, letter = cell_number(text), ""
    if number is None and column != "mc" and (match := _MEASURE.fullmatch(plain_signs(text))):
        number, letter = Fraction(match["number"]), match["letter"]
        row.cells |= {
            role: match[name] for role, name in (("last_measure", "last"), ("beat", "beat")) if match[name]
        }
    least = int(column == "mc")
    if number is None or number.denominator > 1 or number < least:
        advice = date_advice(text) or "; a beat has a column of its own" * bool(number)
        raise InputError(f"{column} is {text!r}, and must be a whole number from {least}{advice}", row.place)
    limits.require_at_most(int(number), limits.MEASURES, "measures", row.place)
    ending = row.number("volta") if column != "mc" else None
    return int(number), letter or (chr(ord("a") + int(ending - 1) % 26) if ending else "")
