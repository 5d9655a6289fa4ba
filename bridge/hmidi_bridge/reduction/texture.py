"""What the shipped model knows of each tone: its register, motion and doubling, and those of its voice."""

import numpy as np

from ..notation.transcribing.instruments import instrument_of
from .features import FEATURES, USUAL_DIVISION, marks
from .tones import Floats, Ints, Tones, group_most, group_sum, grouped

_FAMILIES = (
    ("Violin",), ("Viola",), ("Cello",), ("Double Bass", "Contrabassoon", "Tuba", "Bass Guitar"),
    ("Flute", "Piccolo", "Recorder"), ("Oboe", "English Horn"), ("Clarinet in B♭",),
    ("Bassoon", "Bass Clarinet in B♭"), ("Horn in F",), ("Trumpet in B♭", "Trombone"), ("Timpani",),
)  # fmt: skip
INSTRUMENT_COLUMNS = len(_FAMILIES) + 1
"""They come first, and training often hides them, so that an unknown instrument does no harm."""
_WINDOWS = ((0.7, 0.7), (2.5, 0), (0, 2.5), (6, 6))
"""Seconds back and ahead."""


def stacked(*columns: object) -> Floats:
    return np.array(columns, np.float32).T


def _octaves(semitones: Ints) -> Floats:
    return np.asarray(np.clip(semitones, -36, 36) / 12)


def _log(values: Floats | Ints) -> Floats:
    return np.asarray(np.log(np.clip(values, 0.03, 30)))


def texture(tones: Tones) -> Floats:
    own, traits = _own(tones)
    columns = [_instruments(tones), marks(tones, FEATURES, USUAL_DIVISION), own, traits]
    for back, ahead in _WINDOWS:
        means, count = tones.along_voice(traits, back, ahead)
        means = np.column_stack([means, _log(count / (back + ahead))]).astype(np.float32)
        columns.append(means)
        if back == ahead:
            # A melody is what stands out from the other voices.
            columns.append(
                stacked(
                    *(mean - tones.most_sounding(mean)[tones.frame] for mean in means.T[[0, 1, 3, 4, 5, -1]])
                )
            )
    return np.concatenate(columns, 1)


def _instruments(tones: Tones) -> Floats:
    rows = np.zeros((len(tones.piece.parts), INSTRUMENT_COLUMNS), np.float32)
    seen = set()
    for index in np.unique(tones.part).tolist():
        name = instrument_of(tones.piece.parts[index]).name
        rows[index, :-1] = [name in family for family in _FAMILIES]
        rows[index, -1] = rows[index].any() and name not in seen
        seen.add(name)
    return rows[tones.part]


def _slurred(tones: Tones) -> Floats:
    result = np.zeros(len(tones))
    for index in np.unique(tones.part).tolist():
        slurs = [mark for mark in tones.piece.parts[index].marks if mark.kind == "slur"]
        own = tones.part == index
        begun = np.searchsorted(sorted(mark.start for mark in slurs), tones.start[own], "right")
        result[own] = begun > np.searchsorted(sorted(mark.end for mark in slurs), tones.start[own])
    return result


def _own(tones: Tones) -> tuple[Floats, Floats]:
    """What is true of the tone, and the traits that are also averaged along its voice."""
    key, frame, before, after = tones.key, tones.frame, tones.before, tones.after
    quarter, time = tones.piece.resolution, tones.times[frame]
    seconds = tones.seconds(tones.end) - time
    since, until = time - time[before], time[after] - time
    is_reached, is_left = (since > 0) & (since < 4), (until > 0) & (until < 4)
    came, goes = (key - key[before]) * is_reached, (key[after] - key) * is_left
    offset, beat = tones.offset[frame], tones.beat[frame]
    above = np.cumsum(tones.sounding_keys[:, ::-1], 1, np.int16)[:, ::-1]
    same_class = grouped(frame, key % 12)
    same_motion = group_sum(grouped(same_class, goes % 12, frame[after] - frame))
    tone, heard = tones.sounding
    count = np.bincount(heard)
    loudness = np.bincount(heard, tones.velocity[tone]) / count
    is_top = key == tones.highest[frame]
    own = stacked(
        (key - 64) / 12, _log(tones.length / quarter), _log(seconds), tones.rank > 0,
        offset == 0, offset % beat == 0, offset * 2 % beat == 0, offset * 4 % quarter != 0,
        _octaves(came), _octaves(goes), is_left & (goes == 0), is_left & (abs(goes) <= 2), abs(goes) > 7,
        _log(np.where(is_reached, since, 8)), _log(np.where(is_left, until, 8)),
        tones.start[after] > tones.end, tones.start > tones.end[before],
        _octaves(tones.highest[frame] - key), _octaves(key - tones.lowest[frame]),
        _octaves(group_most(frame, key).astype(np.int64) - key),
        _log(above[frame, key]), _log(above[frame, 0]), _log(group_sum(frame)), _log(count[frame]),
        _log(tones.struck_keys[frame, key]), _log(group_sum(same_class)),
        key == group_most(same_class, key), -key == group_most(same_class, -key),
        (loudness[frame] - 80) / 30, tones.trembles, tones.is_echo, tones.is_echo[after],
        [note.ornament is not None for note in tones.notes],
    )  # fmt: skip
    traits = stacked(
        is_reached & (came != 0) & (abs(came) <= 2),
        is_reached & (came != 0) & (key != key[before[before]]),
        is_reached & (came == 0),
        abs(_log(np.where(is_reached, since, 1)) - _log(np.where(is_left, until, 1))).clip(0, 1),
        _log(same_motion) * (goes != 0),
        (tones.velocity - loudness[frame]).clip(-30, 30) / 15,
        is_top, np.isin(key - tones.highest[frame], (0, -12, -24)), (key - tones.lowest[frame]) % 12 == 0,
        tones.is_dissonant, _slurred(tones), abs(came) > 4, same_motion / group_sum(frame),
        group_sum(frame) / count[frame],
    )  # fmt: skip
    return own, traits


def melody_context(tones: Tones, chances: Floats) -> Floats:
    """A first guess at the melody, as seen along each voice and against the others."""
    frame, same_class = tones.frame, grouped(tones.frame, tones.key % 12)
    chances = chances.astype(np.float32)
    doubled = group_most(same_class, chances).astype(np.float32)
    lead = chances - tones.most_sounding(chances)[frame]
    base = stacked(chances, doubled, lead)
    columns = [base, base[tones.before], base[tones.after]]
    for back, ahead in _WINDOWS:
        means = tones.along_voice(base, back, ahead)[0]
        rival = tones.most_sounding(means[:, 0].copy())[frame]
        columns += [means, stacked(means[:, 0] - rival, group_most(same_class, means[:, 0]) - rival)]
    return np.concatenate(columns, 1)
