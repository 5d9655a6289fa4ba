"""What a sheet holds. Times are quarters from its start."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import attrgetter
from typing import Literal, NamedTuple

from ...model import Measure, Meter, Pitch
from ...storage import limits

_START = attrgetter("start")


class Head(NamedTuple):
    pitch: Pitch
    octave: int
    tied: bool = False

    @property
    def midi(self) -> int:
        return self.pitch.midi(self.octave)


class Mark(NamedTuple):
    """An element of MusicXML's <notations>, inside `group` if it has one."""

    group: str
    name: str
    type: str | None = None
    step: str | None = None
    """An ornament's: `half` or `whole`."""


@dataclass(slots=True)
class Event:
    """A note or chord; a rest if it has no heads, and a grace note if it has no duration."""

    start: Fraction
    duration: Fraction
    heads: list[Head]
    voice: int = 1
    marks: list[Mark] = field(default_factory=list)
    syllables: dict[int, str] = field(default_factory=dict)
    """By verse, with a hyphen at each end where the word goes on."""
    hidden: bool = False


class Clef(NamedTuple):
    sign: str
    line: int
    octaves: int = 0


class Signature(NamedTuple):
    sharps: int
    mode: str = ""


class Transposition(NamedTuple):
    """From written to sounding pitch."""

    semitones: int


class Text(NamedTuple):
    kind: Literal["symbol", "numeral", "words", "dynamics", "tempo", "rehearsal", "segno", "coda"]
    text: str = ""
    """For a tempo, quarters a minute."""
    closing: bool = False
    """At a barline it belongs to the measure before."""


class Sign(NamedTuple):
    start: Fraction
    value: Clef | Signature | Transposition | Meter | Text


@dataclass
class Staff:
    name: str = ""
    program: int | None = None
    events: list[Event] = field(default_factory=list)
    signs: list[Sign] = field(default_factory=list)


@dataclass
class Bar:
    start: Fraction
    end: Fraction
    signs: Measure = field(default_factory=lambda: Measure(0, 0, 0, ""))
    """Its repeats, endings and any printed number. The ticks are not used."""
    style: str = ""
    """Of its last barline, in MusicXML's words."""


@dataclass
class Sheet:
    staves: list[Staff] = field(default_factory=list)
    bars: list[Bar] = field(default_factory=list)
    title: str = ""
    composer: str = ""

    def sort(self) -> None:
        for staff in self.staves:
            staff.events.sort(key=_START)
            staff.signs.sort(key=_START)

    def bar_index(self, time: Fraction, closing: bool = False) -> int:
        return max((bisect_left if closing else bisect_right)(self.bars, time, key=_START) - 1, 0)

    def written_out(self, spans: list[tuple[Fraction, Fraction]]) -> "Sheet":
        """These stretches one after another, each with its own barlines and with the signs in force."""
        self.sort()
        result = replace(self, staves=[replace(s, events=[], signs=[]) for s in self.staves], bars=[])
        now = Fraction()
        count = 0
        for start, end in spans:
            shift = now - start
            first = bisect_right(self.bars, start, key=attrgetter("end"))
            for bar in self.bars[first : bisect_left(self.bars, end, key=_START)]:
                signs = replace(bar.signs, number="")
                result.bars.append(Bar(max(bar.start, start) + shift, min(bar.end, end) + shift, signs))
            for old, new in zip(self.staves, result.staves, strict=True):
                inside = slice(*(bisect_left(old.events, time, key=_START) for time in (start, end)))
                new.events += (replace(event, start=event.start + shift) for event in old.events[inside])
                new.signs += (Sign(max(at, start) + shift, v) for at, v in _signs_for(old.signs, start, end))
                count += inside.stop - inside.start + len(old.signs)
            limits.require_at_most(count, limits.NOTES, "notes and signs in the parts as played")
            limits.require_at_most(len(result.bars), limits.MEASURES, "measures")
            now += end - start
        return result


def _signs_for(signs: list[Sign], start: Fraction, end: Fraction) -> list[Sign]:
    in_force: dict[type, Sign] = {}
    inside = []
    for sign in signs:
        is_closing = isinstance(sign.value, Text) and sign.value.closing
        if start < sign.start <= end if is_closing else start <= sign.start < end:
            inside.append(sign)
        elif sign.start < start and (not isinstance(sign.value, Text) or sign.value.kind == "tempo"):
            in_force[type(sign.value)] = sign
    return [*in_force.values(), *inside]
