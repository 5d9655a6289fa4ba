"""Barlines and directions: what they say about repeats and jumps."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model import Mark, Measure
from ...playback.jumps import ending_numbers, read_jump_words, sign_in
from ...playback.roadmap import Roadmap
from ...storage.xmlfile import Element, text_of
from .directions import words_of
from .values import decimal

_JUMP_ATTRIBUTES = ("segno", "coda", "dalsegno", "tocoda", "dacapo", "fine", "forward-repeat")
_BAR_STYLES = {"light-light": "double", "light-heavy": "final"}


class Sign(NamedTuple):
    """A `<barline>`, `<direction>` or `<sound>`, in its measure as the file has it."""

    bar: Measure
    tick: int
    element: Element


def has_jump(sound: Element) -> bool:
    return any(name in _JUMP_ATTRIBUTES for name in sound.attrib)


def inner_barlines(signs: Sequence[Sign]) -> Iterator[int]:
    """The ticks of the barlines inside measures at which the playing order can turn."""
    inner = [sign for sign in signs if sign.element.get("location") == "middle"]
    turning = {sign.bar.start for sign in signs if _is_jump_sign(sign.element)} if inner else set()
    for bar, tick, element in inner:
        is_marked = next(element.iterchildren("repeat", "ending", "segno", "coda"), None) is not None
        if is_marked or (bar.start in turning and "-" in text_of(element.find("bar-style"))):
            yield tick


def barline_marks(signs: Sequence[Sign]) -> Iterator[Mark]:
    for sign in signs:
        element = sign.element
        style = element.tag == "barline" and _BAR_STYLES.get(text_of(element.find("bar-style")))
        if style and element.find("repeat") is None:
            yield Mark(_line_of(sign), _line_of(sign), "barline", style)


def _line_of(barline: Sign) -> int:
    bar, tick, element = barline
    location = element.get("location")
    # Hand-written files often leave out the location of a left barline.
    is_left = location == "left" or (location is None and tick == bar.start)
    return min(tick, bar.end) if location == "middle" else bar.start if is_left else bar.end


def _is_jump_sign(element: Element) -> bool:
    return bool(sign_in(words_of(element))) or any(map(has_jump, element.iter("sound")))


def read_signs(signs: Sequence[Sign], roadmap: Roadmap) -> None:
    """Those of one part."""
    barlines = _Barlines(roadmap)
    for sign in signs:
        if sign.element.tag == "barline":
            barlines.read(sign)
        else:
            _read_direction(sign, roadmap)


class _Barlines:
    """Follows one part's repeat signs and volta brackets."""

    def __init__(self, roadmap: Roadmap) -> None:
        self.roadmap = roadmap
        self.bracket: Measure | None = None
        self.numbers: tuple[int, ...] = ()

    def read(self, sign: Sign) -> None:
        bar, tick, element = sign
        location, line = element.get("location"), _line_of(sign)
        ends_before = location == "left" and tick == bar.start > 0
        closed = self.roadmap.before(line if location == "middle" or ends_before else bar.end)
        for ending in element.iterchildren("ending"):
            if ending.get("type") == "start":
                self._open(ending, self.roadmap.opening(bar, line if location == "middle" else bar.start))
            else:
                self._close(closed if location == "middle" else self.roadmap.before(bar.end))
        for repeat in element.iterchildren("repeat"):
            if repeat.get("direction") == "backward":
                times = decimal(repeat.get("times"))
                closed.repeat_times = 2 if times is None else max(round(times), 1)
                closed.repeat_after_jump |= repeat.get("after-jump") == "yes"
                if 1 in self.numbers:
                    self._close(closed)
            else:
                self.roadmap.after(line).repeat_start = True
        for name in ("segno", "coda"):
            if element.find(name) is not None or element.get(name):
                self.roadmap.mark_barline(line, name, element.get(name, ""))

    def _open(self, ending: Element, measure: Measure) -> None:
        numbers = ending_numbers(ending.get("number", "")) or ending_numbers(text_of(ending))
        self.numbers = measure.endings = numbers or (max(self.numbers, default=0) % 2 + 1,)
        self.bracket = measure

    def _close(self, last: Measure) -> None:
        for measure in self.roadmap.piece.measures[self.bracket.mc - 1 : last.mc] if self.bracket else ():
            measure.endings = self.numbers
        self.bracket = None


def _read_direction(sign: Sign, roadmap: Roadmap) -> None:
    bar, tick, element = sign
    words = words_of(element)
    sound = next(element.iter("sound"), None)
    if sound is not None and _read_sound(sound, roadmap.opening(bar, tick), roadmap.closing(bar, tick)):
        # Only the words say where a jump ends.
        if roadmap.closing(bar, tick).jumps_back and sign_in(words) in ("da_capo", "dal_segno"):
            read_jump_words(roadmap.closing(bar, tick), words)
    elif not roadmap.read_words(bar, tick, words):
        for item in element.iter("segno", "coda"):
            read_jump_words(roadmap.opening(bar, tick), str(item.tag))


def _read_sound(sound: Element, opening: Measure, closing: Measure) -> bool:
    """Whether it has any jump or a jump's target."""
    found = {name: value or name for name in _JUMP_ATTRIBUTES if (value := sound.get(name, "no")) != "no"}
    passes = ending_numbers(sound.get("time-only", ""))
    opening.segno, opening.coda = found.get("segno", opening.segno), found.get("coda", opening.coda)
    opening.repeat_start |= "forward-repeat" in found
    if "dalsegno" in found or "dacapo" in found:
        closing.dal_segno, closing.da_capo = found.get("dalsegno", ""), "dalsegno" not in found
        closing.jump_passes = passes
    if "tocoda" in found or "fine" in found:
        closing.to_coda, closing.exit_passes = found.get("tocoda", closing.to_coda), passes
        closing.fine |= "fine" in found
    return bool(found)
