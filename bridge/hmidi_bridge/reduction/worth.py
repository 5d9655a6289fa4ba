"""What each key is worth to a pianist of one level: for itself, for the harmony, and as melody or bass."""

from typing import NamedTuple

import numpy as np

from .candidates import Candidates, leading_tones
from .levels import LEVELS, Level
from .picking import Opinion
from .tones import Flags, Floats, Ints, Tones, group_most, group_sum, grouped

_HARMONY, _MELODY, _ON_TOP, _BASS = 0.4, 1.5, 1.2, 0.85
_OWN_SHARE = 0.6
"""Of a chance; the rest is that of the same voice in the same beat, so that a run has no holes."""
_HELD, _MOVED = 0.35, 0.8
"""What is left of a melody's chance once it is only held, and of a key's in another octave."""
_BASS_MOVED, _MELODY_MOVED, _LOW, _HIGH = 0.75, 0.5, 40, 91
"""What is left of a bass or melody that is moved by an octave, if it lay between these keys."""
_TUNEFUL = 0.3
_HOPELESS = -0.2


class Outline(NamedTuple):
    """For each frame, the tone that sounds as the bass and the one that sounds as the melody."""

    bass: Ints
    melody: Ints
    sureness: Floats
    """That this is the melody."""
    is_tuneful: Flags
    """Of each tone: it may well be the melody."""


class Worth(NamedTuple):
    """Of each candidate."""

    candidates: Candidates
    own: Floats
    of_class: Floats
    """Counts once in a frame for each pitch class."""
    as_lowest: Floats
    as_highest: Floats
    leaning: Floats
    """Above 0 it suits the right hand, and below 0 the left."""


def outline_of(tones: Tones, opinion: Opinion) -> Outline:
    means = tones.along_voice(opinion.melody[:, None], 1.2, 1.2)[0][:, 0]
    melody = (0.6 * opinion.melody + 0.4 * means) * opinion.is_kept
    lead = leading_tones(tones, melody + tones.key / 2000, _HELD)
    # Of two on the lowest key, the newer.
    depth = -tones.key + tones.frame / (len(tones.onsets) + 1) - 200 * ~opinion.is_kept
    return Outline(leading_tones(tones, depth, 1), lead, melody[lead], melody > _TUNEFUL)


def worth_of(tones: Tones, opinion: Opinion, outline: Outline, level: Level) -> Worth:
    frame, key, tone = opinion.candidates
    is_struck, shift = frame == tones.frame[tone], key - tones.key[tone]
    beat = tones.bar[frame] * 64 + np.minimum(tones.offset[frame] // tones.beat[frame], 63)
    figure = grouped(tones.voice[tone], beat, shift // 12 + 2, is_struck.astype(np.int64))
    chance = _OWN_SHARE * opinion.chance + (1 - _OWN_SHARE) * group_sum(figure, opinion.chance) / group_sum(
        figure
    )
    chance = np.where(shift == 0, chance, _MOVED * chance)
    lead, bass, sureness = outline.melody[frame], outline.bass[frame], outline.sureness[frame]
    tunes = np.zeros((len(tones.onsets), 12))
    np.maximum.at(tunes, (tones.frame, tones.key % 12), opinion.melody)
    tune = tunes[frame, key % 12] * is_struck
    is_lead = is_struck & (tones.frame[lead] == frame) & ((key - tones.key[lead]) % 12 == 0)
    is_bass = is_struck & (tones.frame[bass] == frame) & ((key - tones.key[bass]) % 12 == 0)
    # A melody in the bass stays there, and the left hand brings it out.
    is_above = _is_above_bass(tones, outline)[frame]
    hides = (tones.frame[lead] < frame) & (key > tones.key[lead]) & is_above
    # The bass may have been moved up, so any other note that is moved down can get under it.
    sinks = (key < tones.key[bass]) | ((shift < 0) & ((key - tones.key[bass]) % 12 != 0))
    undercuts = (tones.frame[bass] < frame) & sinks
    best = group_most(grouped(frame, key % 12), chance)
    is_heard = np.minimum(2.5 * best, 1) * np.where(is_struck, 1, 0.3)
    # A lower level does without doublings, but not without the bass and the notes of the chord.
    thrift = level.doubt - LEVELS["full"].doubt
    is_basic = is_struck & ~tones.is_dissonant[tone]
    of_class = _HARMONY * is_heard + _MELODY * np.maximum(tune, 0.5 * is_lead) ** 2 + 0.2 * is_bass
    on_top = np.where(is_lead, np.maximum(tune, sureness), 0.6 * tune) * np.where(is_above, 1, 0.3)
    # In an octave that no instrument has, a melody is less itself, and a bass far above its place is none.
    on_top *= np.where((shift != 0) & (tones.key[lead] <= _HIGH), _MELODY_MOVED, 1)
    as_bass = is_bass * np.interp(key - np.maximum(tones.key[bass], _LOW), (0, 12, 24), (1, _BASS_MOVED, 0.3))
    worth = Worth(
        opinion.candidates,
        chance - level.doubt,
        of_class + thrift * is_basic,
        (_BASS + 3 * thrift) * (as_bass - undercuts),
        _ON_TOP * (on_top - 0.4 * hides * sureness),
        _leanings(tones, outline, opinion.candidates),
    )
    is_needed = is_lead | (is_bass & (abs(shift) <= 12)) | (is_struck & (shift == 0) & (chance >= best))
    is_tune = (outline.is_tuneful[tone] & is_struck) | (
        is_lead & outline.is_tuneful[lead] & (key >= tones.key[lead])
    )
    is_in_time = is_tune | np.where(
        is_bass,
        _keeps_pace(tones, level.bass_pace)[frame],
        _keeps_pace(tones, level.accompaniment_pace)[frame],
    )
    has_hope = (worth.own + worth.of_class / 2 > _HOPELESS) & (chance > 0.08)
    useful = is_in_time & (is_needed | has_hope)
    return Worth(opinion.candidates.select(useful), *(column[useful] for column in worth[1:]))


def _leanings(tones: Tones, outline: Outline, found: Candidates) -> Floats:
    """The right hand takes the melody and what moves with it, and the left hand the rest."""
    lead, bass = outline.melody[tones.frame], outline.bass[tones.frame]
    is_apart = (tones.frame[lead] < tones.frame) | (tones.frame[tones.after] < tones.frame[tones.after[lead]])
    apart = tones.along_voice((is_apart & (tones.key < tones.key[lead]))[:, None] * 1.0, 0.7, 0.7)[0][:, 0]
    is_bass = (tones.key == tones.key[bass]) & (tones.key < tones.highest[tones.frame])
    leaning = np.where(is_bass, -0.3, -0.3 * apart)
    keyboards = [part.notated and part.staves == 2 for part in tones.piece.parts]
    if any(keyboards):
        own = np.array([0.3 if note.staff == 1 else -0.3 for note in tones.notes])
        leaning = np.where(np.array(keyboards)[tones.part], own, leaning)
    over = found.key - tones.key[outline.melody[found.frame]]
    has_melody = (over >= 0) | ((over == -12) & ~is_bass[found.tone])
    return np.where(has_melody & (found.key >= 57), np.maximum(leaning[found.tone], 0.2), leaning[found.tone])


def _is_above_bass(tones: Tones, outline: Outline) -> Flags:
    """Of each frame: the melody is not just the bass, under other notes."""
    melody, bass = tones.key[outline.melody], tones.key[outline.bass]
    return np.asarray(
        (melody >= 57) | ((melody > bass) & ((melody - bass) % 12 != 0)) | (melody == tones.highest)
    )


def _keeps_pace(tones: Tones, seconds: float) -> Flags:
    """Of each frame: it is on a part of the measure that comes round no faster than this, or stands alone."""
    if not seconds:
        return np.ones(len(tones.onsets), bool)
    quarter, pulse = tones.piece.resolution, tones.pulse
    steps = [
        [pulse.slowed(measure.start, max(quarter // parts, 1), seconds) for parts in (16, 6)]
        for measure in tones.piece.measures
    ]
    on_grid = tones.offset[:, None] % np.array(steps)[tones.bar] == 0
    is_triplet = tones.offset * 16 % quarter != 0
    gaps = np.diff(tones.times, prepend=-np.inf, append=np.inf)
    return np.asarray(
        on_grid[:, 0] | (on_grid[:, 1] & is_triplet) | (np.minimum(gaps[:-1], gaps[1:]) >= seconds)
    )
