"""Up to four singing voices in close score: every note, two voices to a staff, and within reach."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

import numpy as np

from ..model import Note
from .staves import PIANO_ARTICULATIONS
from .tones import Ints, Tones, grouped
from .voices import is_sung

_REACH = 16
"""A tenth, as hymnals have it."""
_SEATS = {2: (0, 3), 3: (0, 1, 3), 4: (0, 1, 2, 3)}
"""Which of soprano, alto, tenor and bass the voices stand for."""
_VOICE_NUMBERS = (1, 2, 5, 6)


def seats_of(tones: Tones) -> Ints | None:
    """For each tone its voice from 0 for the soprano, if this is a choir or is written like a hymn."""
    parts = [tones.piece.parts[index] for index in np.unique(tones.part).tolist()]
    lines = grouped(
        tones.part, np.array([note.staff * 64 + note.voice % 64 for note in tones.notes]), tones.rank
    )
    counts = np.bincount(lines)
    heights = np.bincount(lines, tones.key) / counts
    main = np.flatnonzero(counts >= 0.2 * counts.max())
    sounding = np.bincount(tones.sounding[1])
    if len(main) not in _SEATS or (sounding > 4).mean() > 0.1 or sounding.max() > 6:
        return None
    in_range = tones.key.min() >= 36 and tones.key.max() <= 84
    is_slow = (tones.length * 2 < tones.piece.resolution).mean() < 0.1 and (sounding >= 4).mean() > 0.8
    if not (all(map(is_sung, parts)) or (len(main) == 4 and in_range and is_slow)):
        return None
    main = main[np.argsort(-heights[main], kind="stable")]
    owners = np.bincount(lines, tones.part) / counts
    # The few notes where a voice divides go with the nearest voice of their part.
    distance = abs(heights[:, None] - heights[main]) + 100 * (owners[:, None] != owners[main])
    distance[main, np.arange(len(main))] = -1
    return np.asarray(np.take(_SEATS[len(main)], distance.argmin(1)[lines]))


def _spans(tones: Tones, keys: Ints, hands: Ints, tried: Ints) -> tuple[Ints, Ints]:
    """For each tone in the hand `tried`, the widest stretch while it sounds, and how far above it."""
    tone, frame = tones.sounding
    low, high = np.full((2, len(tones.onsets)), 128), np.zeros((2, len(tones.onsets)), np.int64)
    np.minimum.at(low, (hands[tone], frame), keys[tone])
    np.maximum.at(high, (hands[tone], frame), keys[tone])
    top = np.maximum(high[tried[tone], frame], keys[tone])
    span, above = np.zeros((2, len(tones)), np.int64)
    np.maximum.at(span, tone, top - np.minimum(low[tried[tone], frame], keys[tone]))
    np.maximum.at(above, tone, top - keys[tone])
    return span, above


def close_score(tones: Tones, seats: Ints) -> list[Note]:
    """An inner voice goes to the other hand where its own cannot reach. Failing that, the lowest goes up."""
    keys, hands = tones.key.copy(), (seats < 2).astype(np.int64)
    for seat in (2, 1):
        own, other = (_spans(tones, keys, hands, tried)[0] for tried in (hands, 1 - hands))
        hands = np.where((seats == seat) & (own > _REACH) & (other <= _REACH), 1 - hands, hands)
    while (is_far := _spans(tones, keys, hands, hands)[1] > _REACH).any():
        keys += 12 * is_far
    fermatas = {note.start + note.duration for note in tones.notes if note.fermata}
    notes = []
    for source, key, hand, seat in zip(
        tones.notes, keys.tolist(), hands.tolist(), seats.tolist(), strict=True
    ):
        note = Note(
            source.start, source.duration, key, source.pitch, source.velocity, 2 - hand, _VOICE_NUMBERS[seat]
        )
        note.role, note.passes, note.ornament = source.role, source.passes, source.ornament
        note.articulations = tuple(name for name in source.articulations if name in PIANO_ARTICULATIONS)
        note.fermata = seat in (0, 3) and source.start + source.duration in fermatas
        notes.append(note)
    return sorted(notes + list(_graces(tones, seats)), key=attrgetter("start"))


def _graces(tones: Tones, seats: Ints) -> Iterator[Note]:
    """Those of the top voice."""
    top = {
        (int(tones.part[i]), n.staff, n.voice, n.start)
        for i in np.flatnonzero(seats == 0)
        for n in [tones.notes[i]]
    }
    for index, part in enumerate(tones.piece.parts):
        for note in part.notes:
            if note.grace and (index, note.staff, note.voice, note.start) in top:
                yield replace(note, staff=1, voice=1, id="", lyrics=(), tied=False)
