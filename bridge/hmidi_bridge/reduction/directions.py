"""What stands around the piano's notes. It follows the instrument that has the melody."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..model import Mark, Note, Part, Piece
from ..notation.engraving.system import abbreviated
from ..notation.transcribing.instruments import instrument_of
from ..notation.transcribing.paths import cheapest_path
from ..playback.dynamics import LEVELS
from .tones import Floats, Tones
from .voices import is_sung
from .worth import Outline

_CHANGE = 3.5
"""In notes of the melody: another instrument must have more than so many for a cue."""
_SHADING = ("dynamic", "crescendo", "diminuendo")
_EXPRESSION = re.compile(
    r"dol[c.]|espr|cantab|legat|leggi|marc|stacc|sostenuto|tranq|morendo|smorz|calando|sotto voce|pesante|"
    r"grazios|scherz|agitat|maestos|con (?:fuoco|brio|forza|anima)|\bten\.|più [pf]",
    re.IGNORECASE,
)
_NO_NAME = r"(?i).{0,2}|(?:track|part|staff|channel|instrument)\W*\d*"
_START = attrgetter("start")


class Lead(NamedTuple):
    start: int
    end: int
    part: int


def leads_of(tones: Tones, outline: Outline, melody: Floats) -> list[Lead]:
    """They cover the piece. Of instruments that play the melody together, the one that had it keeps it."""
    parts, column = np.unique(tones.part, return_inverse=True)
    lead = outline.melody[tones.frame]
    plays = (tones.frame[lead] == tones.frame) & ((tones.key - tones.key[lead]) % 12 == 0)
    gains = np.zeros((len(tones.onsets), len(parts)))
    np.maximum.at(
        gains, (tones.frame, column), plays * outline.sureness[tones.frame].clip(0.2) * (0.5 + melody)
    )
    frames = np.flatnonzero(gains.any(1))
    path = cheapest_path((-gains[frames]).tolist(), _CHANGE)
    starts = []
    for choice, run in groupby(zip(path, frames.tolist(), strict=True), lambda step: step[0]):
        if (frame := next((frame for _, frame in run if gains[frame, choice]), None)) is not None:
            starts.append((int(tones.onsets[frame]), int(parts[choice])))
    ends = [*(start for start, _ in starts[1:]), tones.piece.end]
    return [Lead(start, end, part) for (start, part), end in zip(starts, ends, strict=False)]


def _cue(part: Part) -> str:
    """Which of two oboes plays is of no use to a pianist; which of the violins is."""
    instrument = instrument_of(part)
    is_named = instrument.pattern and re.search(instrument.pattern, part.name.lower())
    if is_sung(part) or instrument.staves != 1 or not (is_named or re.fullmatch(_NO_NAME, part.name)):
        return abbreviated(part.name)
    desk = re.search(r"[12]|\bII?\b", part.name) if instrument.name == "Violin" else None
    return abbreviated(instrument.name) + (f" {desk[0]}" if desk else "")


def cues(piece: Piece, leads: list[Lead], parts: list[int]) -> Iterator[Mark]:
    name = cache(lambda index: _cue(piece.parts[index]))
    shown = ""
    for lead in leads if len(set(map(name, parts))) > 1 else ():
        if name(lead.part) not in ("", shown):
            shown = name(lead.part)
            yield Mark(lead.start, lead.start, "words", shown)


def dynamics(piece: Piece, leads: list[Lead], parts: list[int]) -> Iterator[Mark]:
    """With hairpins and words of expression. A part that has none borrows those of the part with most."""
    own = {
        index: [
            m
            for m in piece.parts[index].marks
            if m.kind in _SHADING or (m.kind == "words" and _EXPRESSION.search(m.text))
        ]
        for index in parts
    }
    levels = {index: [m for m in own[index] if m.kind == "dynamic" and m.text in LEVELS] for index in parts}
    richest = max(parts, key=lambda index: (len(levels[index]), len(own[index])))
    shown, last, line_ends, seen = "", "", 0, set()
    for number, (start, end, part) in enumerate(leads):
        part = part if levels[part] else richest
        marks = own[part][
            bisect_left(own[part], start if number else 0, key=_START) : bisect_left(
                own[part], end, key=_START
            )
        ]
        in_force = bisect_right(levels[part], start, key=_START) - 1
        is_marked = any(mark.kind == "dynamic" and mark.start <= start for mark in marks)
        if in_force >= 0 and not is_marked and levels[part][in_force].text != shown and line_ends <= start:
            marks.insert(0, levels[part][in_force]._replace(start=start, end=start))
        for mark in marks:
            is_line = mark.kind in _SHADING[1:]
            if (mark.start, mark.kind) in seen or (is_line and mark.start < line_ends and not mark.text):
                continue
            is_level = mark.kind == "dynamic" and mark.text in LEVELS
            if is_level and mark.text == last:
                continue
            last = mark.text if is_level else last if mark.kind == "words" else ""
            seen.add((mark.start, mark.kind))
            shown = mark.text if is_level else shown
            line_ends = mark.end if is_line else line_ends
            yield mark._replace(staff=1, voice=0, value=1 if mark.kind == "words" else mark.value)


def slurs(piece: Piece, leads: list[Lead], notes: list[Note]) -> Iterator[Mark]:
    """Those of the melody whose first and last notes are on top of the right hand."""
    tops: dict[int, Note] = {}
    for note in notes:
        if note.staff == 1 and note.duration and note.midi > tops.setdefault(note.start, note).midi:
            tops[note.start] = note
    reach = -1
    for start, end, index in leads:
        part = piece.parts[index]
        for mark in part.marks[
            bisect_left(part.marks, start, key=_START) : bisect_left(part.marks, end, key=_START)
        ]:
            first, last = tops.get(mark.start), tops.get(mark.end)
            if mark.kind != "slur" or not (first and last) or not reach <= mark.start < mark.end:
                continue
            if first.voice == last.voice and all(_plays(part.notes, note) for note in (first, last)):
                reach = mark.end
                yield Mark(mark.start, mark.end, "slur", voice=first.voice)


def _plays(notes: list[Note], top: Note) -> bool:
    chord = notes[bisect_left(notes, top.start, key=_START) : bisect_right(notes, top.start, key=_START)]
    return any((note.midi - top.midi) % 12 == 0 for note in chord)
