"""Directions and lyrics: their text, and what they say about tempo and loudness."""

import re
from functools import lru_cache

from ...model import Tempo
from ...notation.durations import dot_factor
from ...notation.glyphs import glyph_named
from ...playback.changes import tempo_at
from ...playback.dynamics import SILENT, Dynamics
from ...storage.patterns import deferred
from ...storage.xmlfile import Element, remove_indented, text_of
from .values import decimal

NOTE_QUARTERS = {
    name: 32 / 2**index
    for index, name in enumerate(
        ("maxima", "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
    )
}
TEXT_TAGS = ("words", "symbol", "segno", "coda")
_FORTE_VELOCITY = 90
# MuseScore lets its own markup into the words.
_MARKUP = deferred(r"<sym>(\w*)</sym>|</?font[^<>]*>")


def words_of(direction: Element) -> str:
    """With its signs as characters: `D.S. al 𝄌`."""
    words = ""
    for item in direction.iter(*TEXT_TAGS):
        name = text_of(item) if item.tag == "symbol" else str(item.tag)
        words += (item.text or "") if item.tag == "words" else glyph_named(name)
    return _MARKUP.sub(lambda m: glyph_named(m[1]) if m[1] else "", words) if "<" in words else words


def dynamic_of(element: Element) -> str:
    return "".join([item.text or "" if item.tag == "other-dynamics" else str(item.tag) for item in element])


def is_boxed(direction: Element) -> bool:
    return any(words.get("enclosure", "none") != "none" for words in direction.iter("words"))


def remove_text(element: Element) -> None:
    """Remove a lyric, or the words of a direction; whatever else the direction says stays."""
    for holder in element.findall("direction-type"):
        if next(holder.iterchildren("words", "symbol"), None) is not None:
            remove_indented(holder)
    if element.find("direction-type") is None:
        for sound in element.findall("sound"):
            sound.tail = element.tail
            element.addnext(sound)
        remove_indented(element)


def read_playing(element: Element, tick: int, dynamics: Dynamics) -> tuple[list[Tempo], int]:
    """Read a `<direction>` or a bare `<sound>`, and return its tempo and its velocity, if it has them."""
    tempos: list[Tempo] = []
    mark, velocity = "", 0
    for item in element.iter("dynamics", "metronome", "sound"):
        if item.tag == "dynamics":
            mark = str(item[0].tag) if len(item) else mark
        elif item.tag == "metronome":
            tempos = _metronome(item, tick)
        else:
            velocity = note_velocity(item.get("dynamics", ""))
            if speed := decimal(item.get("tempo")):
                tempos = tempo_at(tick, float(speed)) or tempos
    if velocity == SILENT and not mark:
        dynamics.mute(tick)
    elif mark or velocity:
        dynamics.mark(tick, mark, max(velocity, 0))
    return tempos, max(velocity, 0)


@lru_cache(maxsize=256)
def note_velocity(text: str) -> int:
    """0 where the text gives none."""
    percent = decimal(text)
    if percent is None or percent <= 0:
        return SILENT if percent == 0 else 0
    return min(max(round(percent * _FORTE_VELOCITY / 100), 1), 127)


def _metronome(element: Element, tick: int) -> list[Tempo]:
    speed = re.search(r"[0-9]{1,4}(?:\.[0-9]+)?", text_of(element.find("per-minute")))
    beat = sum(
        NOTE_QUARTERS.get(text_of(unit.find("beat-unit")), 0) * dot_factor(len(unit.findall("beat-unit-dot")))
        for unit in (element, *element.iterfind("beat-unit-tied"))
    )
    return tempo_at(tick, float(speed[0]) * beat) if speed else []
