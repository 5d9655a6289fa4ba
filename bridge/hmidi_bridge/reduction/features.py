"""The eleven features by which a user can choose notes. A note has each or not."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..errors import UsageError
from .tones import Flags, Floats, Tones, group_most, group_sum, grouped

DIVISIONS = (0.25, 0.5, 1.0)
USUAL_DIVISION = 1.0
TEXTURE = "Texture"
"""The name of all that a learned model may know besides: register, motion, doubling and instruments."""


def _onset_after_rest(tones: Tones, division: float) -> Flags:
    return np.asarray(_rest_before(tones) > 0)


def _rest_before(tones: Tones) -> Floats:
    """In ticks for which the tone's part was silent; endless before its first."""
    order = np.lexsort((tones.start, tones.part))
    rests = np.empty(len(tones))
    for own in np.split(order, np.flatnonzero(np.diff(tones.part[order])) + 1):
        reach = np.concatenate([[-np.inf], np.maximum.accumulate(tones.end[own])])
        rests[own] = tones.start[own] - reach[np.searchsorted(tones.start[own], tones.start[own])]
    return rests


def _strong_beats(tones: Tones, division: float) -> Flags:
    return np.asarray(tones.offset[tones.frame] * 4 % (tones.piece.resolution * int(4 * division)) == 0)


def _leads_measure(tones: Tones, values: Floats) -> Flags:
    return np.asarray(values >= group_most(tones.bar[tones.frame], values) * (1 - 1e-6))


def _active_rhythm(tones: Tones, division: float) -> Flags:
    return _leads_measure(tones, group_sum(grouped(tones.bar[tones.frame], tones.voice)))


def _sustained_rhythm(tones: Tones, division: float) -> Flags:
    own = grouped(tones.bar[tones.frame], tones.voice)
    return _leads_measure(tones, group_sum(own, tones.length / tones.piece.resolution) / group_sum(own))


def _rhythm_variety(tones: Tones, division: float) -> Flags:
    return np.asarray(
        (tones.length != tones.length[tones.before]) | (tones.length != tones.length[tones.after])
    )


def _vertical_doubling(tones: Tones, division: float) -> Flags:
    return np.asarray(group_sum(grouped(tones.frame, tones.key % 12)) > 1)


def _occurrence(tones: Tones, division: float) -> Flags:
    own = grouped(tones.bar[tones.frame], tones.voice)
    count = group_sum(grouped(own, tones.key))
    return np.asarray((count > 1) & (count == group_most(own, count)))


def _pitch_class_statistics(tones: Tones, division: float) -> Flags:
    return _leads_measure(tones, group_sum(grouped(tones.bar[tones.frame], tones.key % 12)))


def _bass_line(tones: Tones, division: float) -> Flags:
    return np.asarray(tones.key == tones.lowest[tones.frame])


def _entrance_effect(tones: Tones, division: float) -> Flags:
    measure = np.array(tones.pulse.lengths)[tones.bar[tones.frame]]
    entered = np.where(_rest_before(tones) >= measure, tones.start, -np.inf)
    order = np.lexsort((tones.start, tones.part))
    for own in np.split(order, np.flatnonzero(np.diff(tones.part[order])) + 1):
        entered[own] = np.maximum.accumulate(entered[own])
    return np.asarray(tones.start - entered < measure)


def _dissonance(tones: Tones, division: float) -> Flags:
    return tones.is_dissonant


FEATURES: dict[str, Callable[[Tones, float], Flags]] = {
    "OnsetAfterRest": _onset_after_rest,
    "StrongBeats": _strong_beats,
    "ActiveRhythm": _active_rhythm,
    "SustainedRhythm": _sustained_rhythm,
    "RhythmVariety": _rhythm_variety,
    "VerticalDoubling": _vertical_doubling,
    "Occurrence": _occurrence,
    "PitchClassStatistics": _pitch_class_statistics,
    "BassLine": _bass_line,
    "EntranceEffect": _entrance_effect,
    "Dissonance": _dissonance,
}


def marks(tones: Tones, names: Iterable[str], division: float) -> Floats:
    """A column for each name."""
    return np.stack([FEATURES[name](tones, division) for name in names], 1).astype(np.float32)


def feature_names(given: str | Sequence[str], known: Sequence[str]) -> tuple[str, ...]:
    """In the order of `known`, from names in any case, with or without hyphens, and with commas between."""
    typed = (given if isinstance(given, str) else ",".join(given)).replace(";", ",").split(",")
    names = {name.lower(): name for name in known}
    chosen = set()
    for text in filter(None, map(str.strip, typed)):
        if (name := names.get("".join(filter(str.isalnum, text.lower())))) is None:
            raise UsageError(f"there is no feature {text!r}; the features are {', '.join(known)}")
        chosen.add(name)
    if not chosen:
        raise UsageError(f"choose at least one feature of {', '.join(known)}")
    return tuple(name for name in known if name in chosen)


def checked_division(division: float) -> float:
    if division not in DIVISIONS:
        raise UsageError(f"the division of StrongBeats is 0.25, 0.5 or 1 quarter, not {division!r}")
    return float(division)
