"""How long each key stays down. A hand has one line of chords, and at most one more that it holds."""

from dataclasses import dataclass
from typing import NamedTuple

from .hands import Chord
from .levels import Level
from .tones import Tones
from .worth import Outline

_FINGERS = 5


@dataclass(slots=True)
class Press:
    """A key that goes down, and the tone that it stands for."""

    start: int
    end: int
    key: int
    tone: int
    hand: int
    is_melody: bool
    is_bass: bool


class _Stroke(NamedTuple):
    hand: int
    presses: list[Press]
    following: int
    """When this hand strikes next."""


def presses_of(
    tones: Tones, hands: tuple[list[Chord], list[Chord]], outline: Outline, level: Level
) -> list[Press]:
    strokes = sorted(
        (stroke for hand, chords in enumerate(hands) for stroke in _strokes(tones, chords, hand, outline)),
        key=lambda stroke: stroke.presses[0].start,
    )
    held: list[list[Press]] = [[], []]
    down: list[Press] = []
    for stroke in strokes:
        now = stroke.presses[0].start
        down = [press for press in down if press.end > now]
        held[stroke.hand] = [press for press in held[stroke.hand] if press.end > now]
        _make_way(down, stroke, level)
        held[stroke.hand] = _settled(
            stroke, [press for press in held[stroke.hand] if press.end > now], tones, level
        )
        down += stroke.presses
    return [press for stroke in strokes for press in stroke.presses]


def _strokes(tones: Tones, chords: list[Chord], hand: int, outline: Outline) -> list[_Stroke]:
    onsets, ends, keys, frames = (
        column.tolist() for column in (tones.onsets, tones.end, tones.key, tones.frame)
    )
    melody, bass, sureness = outline.melody.tolist(), outline.bass.tolist(), outline.sureness.tolist()
    followings = [*(onsets[chord.frame] for chord in chords[1:]), tones.piece.end]
    strokes = []
    for (frame, struck, owners), following in zip(chords, followings, strict=False):
        presses = []
        for key, tone in zip(struck, owners, strict=True):
            lead, low = melody[frame], bass[frame]
            is_melody = frames[lead] == frame and (key - keys[lead]) % 12 == 0 and sureness[frame] > 0.2
            is_bass = not hand and key == struck[0] and (key - keys[low]) % 12 == 0
            # A key that several instruments share is as long as the melody or the bass has it.
            own = lead if is_melody and (hand or not is_bass) else low if is_bass else tone
            # An inner voice that happens to be the melody's octave keeps its own length.
            is_inner = hand and key != struck[-1] and keys[tone] == key and ends[tone] < ends[own]
            own, is_melody = (tone, False) if is_inner else (own, is_melody)
            presses.append(Press(onsets[frame], ends[own], key, own, hand, is_melody, is_bass))
        strokes.append(_Stroke(hand, presses, following))
    return strokes


def _make_way(down: list[Press], stroke: _Stroke, level: Level) -> None:
    """End the chords that the hand must leave, or that would hide the melody or undercut the bass."""
    low, high = stroke.presses[0], stroke.presses[-1]
    own = [press for press in down if press.hand == stroke.hand]
    keys = [press.key for press in own + stroke.presses]
    # On the page, what is held must lie above or below what moves, or be its octave.
    is_between = any(low.key <= press.key <= high.key for press in own)
    is_cramped = is_between or len(keys) > _FINGERS or max(keys) - min(keys) > level.reach[stroke.hand]
    leaving = set()
    for press in down:
        is_crossed = press.hand != stroke.hand and (
            press.key <= high.key if press.hand else press.key >= low.key
        )
        hides = high.is_melody and press.key > high.key and (stroke.hand or not high.is_bass)
        if (
            is_crossed
            or (low.is_bass and press.key < low.key)
            or (press.hand == stroke.hand and (is_cramped or hides))
        ):
            leaving.add((press.hand, press.start, press.end))
    for press in down:
        if (press.hand, press.start, press.end) in leaving and press.start < low.start:
            press.end = low.start


def _settled(stroke: _Stroke, held: list[Press], tones: Tones, level: Level) -> list[Press]:
    """Give the new chord one length, or two if a part of it is held. Returns what the hand now holds."""
    presses, following, start = stroke.presses, stroke.following, stroke.presses[0].start
    outer = presses[::-1] if stroke.hand else presses
    is_main = outer[0].is_melody or outer[0].is_bass
    long = _outlasting(outer, following)
    if not long and level.holds == "any":
        long, is_main = _outlasting(outer[::-1], following), False
    is_worth_a_voice = long and long[0].end - start >= (1 if is_main else 2) * tones.piece.resolution // 2
    if not (is_worth_a_voice and level.holds != "nothing") or (held and not is_main):
        long = []
    if long:
        for press in held:
            press.end = start
        long = [press for press in long if press.end >= long[0].end]
        for press in long:
            press.end = long[0].end
    short = [press for press in outer if press not in long]
    if short:
        end = min(short[0].end if short[0].is_melody else max(press.end for press in short), following)
        if not short[0].is_melody:
            end = max(end, *(_lengthened(press, following, tones, level) for press in short))
        # A rest too short to hear only clutters the page.
        if 0 < following - end <= end - start and tones.pulse.lasts(end, following - end) < 0.09:
            end = following
        for press in short:
            press.end = end
    return long or held


def _lengthened(press: Press, following: int, tones: Tones, level: Level) -> int:
    """The end of a note that stands for the next ones of its voice too, which nobody plays."""
    end, tone = press.end, press.tone
    while (
        end < following
        and (after := int(tones.after[tone])) != tone
        and tones.start[after] == tones.end[tone]
    ):
        is_thinned = tones.pulse.lasts(press.start, end - press.start) < level.accompaniment_pace
        if (
            not (is_thinned or tones.key[after] == tones.key[press.tone])
            or not tones.offset[tones.frame[after]]
        ):
            break
        end, tone = int(tones.end[after]), after
    return min(end, following)


def _outlasting(presses: list[Press], tick: int) -> list[Press]:
    """Those from the first on that sound past the tick."""
    count = next((index for index, press in enumerate(presses) if press.end <= tick), len(presses))
    return presses[:count]
