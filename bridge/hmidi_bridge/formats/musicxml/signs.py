"""Barlines and directions: what they say about repeats, jumps, tempo and loudness."""

import re
from functools import lru_cache

from ...model import Measure, Tempo
from ...notation.durations import dot_factor
from ...playback.changes import tempo_at
from ...playback.dynamics import Dynamics
from ...playback.jumps import ending_numbers, read_jump_words
from ...storage.xmlfile import Element, text_of
from .values import decimal

NOTE_QUARTERS = {
    name: 32 / 2**index
    for index, name in enumerate(
        ("maxima", "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
    )
}
_FORTE_VELOCITY = 90


class Barlines:
    """Follows one part's repeat signs and volta brackets from measure to measure."""

    def __init__(self) -> None:
        self.bracket: list[Measure] = []
        self.numbers: tuple[int, ...] = ()
        self.repeat_next = False

    def start_measure(self, measure: Measure) -> None:
        if self.repeat_next:
            measure.repeat_start, self.repeat_next = True, False
        if self.bracket:
            self.bracket.append(measure)

    def read(self, element: Element, measure: Measure) -> None:
        ending, repeat = element.find("ending"), element.find("repeat")
        if ending is not None:
            numbers = ending_numbers(ending.get("number", "")) or ending_numbers(text_of(ending))
            if ending.get("type") == "start":
                self.bracket = [measure]
                self.numbers = numbers or (max(self.numbers, default=0) % 2 + 1,)
                measure.endings = self.numbers
            else:
                self._close()
        if repeat is not None and repeat.get("direction") == "backward":
            times = decimal(repeat.get("times"))
            measure.repeat_times = 2 if times is None else max(round(times), 1)
            if 1 in self.numbers:
                self._close()
        elif repeat is not None and element.get("location") == "right":
            self.repeat_next = True
        elif repeat is not None:
            measure.repeat_start = True
        _read_marks(element, measure)

    def _close(self) -> None:
        for measure in self.bracket:
            measure.endings = self.numbers
        self.bracket = []


def _read_marks(element: Element, measure: Measure) -> None:
    if element.find("segno") is not None:
        measure.segno = measure.segno or "segno"
    if element.find("coda") is not None:
        measure.coda = measure.coda or "coda"


def read_direction(element: Element, tick: int, measure: Measure, dynamics: Dynamics) -> list[Tempo]:
    """Read a `<direction>` or a bare `<sound>`, and return its tempo if it has one."""
    sound = element if element.tag == "sound" else None
    tempos: list[Tempo] = []
    mark = words = ""
    for child in element:
        if child.tag == "sound":
            sound = child
        elif child.tag == "direction-type":
            for item in child:
                if item.tag == "dynamics" and len(item):
                    mark = str(item[0].tag)
                elif item.tag == "words":
                    words += item.text or ""
                elif item.tag == "metronome":
                    tempos = _metronome(item, tick)
                elif item.tag in ("segno", "coda"):
                    _read_marks(child, measure)
    velocity = None
    if sound is not None:
        if loudness := decimal(sound.get("dynamics")):
            velocity = round(loudness * _FORTE_VELOCITY / 100)
        tempos = tempo_at(tick, float(decimal(sound.get("tempo")) or 0)) or tempos
        if _read_jumps(sound, measure):
            words = ""
    if words:
        read_jump_words(measure, words)
    if mark or velocity:
        dynamics.mark(tick, mark, velocity)
    return tempos


@lru_cache(maxsize=256)
def note_velocity(text: str) -> int:
    return min(max(round((decimal(text) or 0) * _FORTE_VELOCITY / 100), 0), 127)


def _read_jumps(sound: Element, measure: Measure) -> bool:
    found = False
    for attribute, name in (("segno",) * 2, ("coda",) * 2, ("dalsegno", "dal_segno"), ("tocoda", "to_coda")):
        if (value := sound.get(attribute)) is not None:
            setattr(measure, name, value or attribute)
            found = True
    for attribute, name in (("dacapo", "da_capo"), ("fine", "fine"), ("forward-repeat", "repeat_start")):
        if sound.get(attribute, "no") != "no":
            setattr(measure, name, True)
            found = True
    return found


def _metronome(element: Element, tick: int) -> list[Tempo]:
    speed = re.search(r"[0-9]{1,4}(?:\.[0-9]+)?", text_of(element.find("per-minute")))
    unit = NOTE_QUARTERS.get(text_of(element.find("beat-unit")), 0)
    dots = len(element.findall("beat-unit-dot"))
    return tempo_at(tick, float(speed[0]) * unit * dot_factor(dots)) if speed else []
