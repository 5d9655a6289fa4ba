"""The labels of a Humdrum file, put on its sheet."""

from bisect import bisect_left
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from ...errors import Log
from ...labels.annotations import key_prefix
from ...model import Chord, Key, Pitch
from ...notation.sheet import Sheet, Sign, Text
from ...storage import limits
from .harmony import numeral_of, symbol_of
from .spines import Spine

HARMONY = ("harm", "mxhm", "harte", "chord")
UNREAD = ("fb", "fba", "Bnum", "root", "function", "jazz", "irb", "rhrm")
"""Spines that tell of harmony in other ways."""
_MOST_HEARD = 64


class Label(NamedTuple):
    time: Fraction
    spine: Spine
    token: str
    key: Key | None
    place: str


def add_labels(sheet: Sheet, labels: list[Label], log: Log) -> None:
    """Symbols go over the top staff, and numerals under the lowest."""
    limits.require_at_most(len(labels), limits.SECTIONS, "labels")
    sheet.sort()
    for time, spine, token, _, _ in labels:
        if spine.kind != "harm":
            sheet.staves[0].signs.append(
                Sign(time, Text("symbol", token if spine.kind == "chord" else symbol_of(token)))
            )
    numerals = [label for label in labels if label.spine.kind == "harm"]
    named = None
    for label, following in zip(numerals, [*numerals[1:], None], strict=False):
        end = following.time if following else label.time + 4
        text = numeral_of(label.token, label.key or Key(Pitch(0)), partial(_support, sheet, label.time, end))
        if text is None:
            # As it stands, it might pass for another numeral of ours.
            text = f"**harm {label.token}"
        elif not label.key:
            message = "the **harm spine names no key, so the key signature counts; name one, as in *G:"
            log.warn_once("assumed-key", message, label.place)
        elif label.key != named:
            text, named = f"{key_prefix(label.key)} {text}", label.key
        sheet.staves[-1].signs.append(Sign(label.time, Text("numeral", text)))


def _support(sheet: Sheet, start: Fraction, end: Fraction, chord: Chord) -> int:
    """How many of the chord's tones sound."""
    heard = set()
    for staff in sheet.staves:
        first = bisect_left(staff.events, start, key=attrgetter("start"))
        for event in staff.events[max(first - 4, 0) : first + _MOST_HEARD]:
            if event.start < end and event.start + event.duration > start:
                heard |= {head.pitch.pitch_class for head in event.heads}
    return len(heard & chord.pitch_classes)
