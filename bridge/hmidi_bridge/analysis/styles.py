"""Classical or pop: which the music is, and how each is decoded."""

import numpy as np

from ..errors import Log, UsageError
from ..model import Piece
from ..model.chord import parse_tones
from .decoding import Manner
from .features import Features
from .frames import Bars, Notes
from .models import Model
from .network import pop_odds
from .vocabulary import AUGMENTED_SIXTHS, CLASSICAL_SHAPES, SHAPES, STYLES, Flags, Ints

_NEVER = -60
_CLASSICAL = np.where(np.arange(len(SHAPES)) < CLASSICAL_SHAPES, 0, _NEVER).astype(np.float32)
_POPULAR = np.array([_NEVER * (shape.tones in AUGMENTED_SIXTHS) for shape in SHAPES], np.float32)
_STRUMMED = {"1 3 5": 0, "1 b3 5": -0.5, "1 3 5 b7": 0, "1 b3 b5": -2}
_FIRST = Manner((0.35, 0.15), (0.3, 2.0), _CLASSICAL)
_MANNERS = {
    "classical": Manner((0.5, -0.1), (0.3, 0.8), _CLASSICAL, cadence_pull=8),
    "pop": Manner((0.6, 0.3), (0.3, 10.0), _POPULAR),
}
_TUNE_RANGE, _TUNE_STEPS = 26, 0.35
_DRUMS_ODDS, _LABELS_ODDS, _HAIRPINS_ODDS = 4, 2, 4
_MANY_HAIRPINS = 5
_CLASSICAL_ODDS = 1.3
"""Block chords and simple songs are in both styles, and are mostly brought for classical numerals."""
_UNSURE_ODDS, _LONG_ENOUGH_QUARTERS = 0.5, 64


def is_bare_tune(notes: Notes) -> bool:
    """One note at a time, in a singer's range and often by step, which broken chords are not."""
    order = np.argsort(notes.start, kind="stable")
    start, end, midi = notes.start[order], notes.end[order], notes.midi[order]
    if len(midi) < 8 or np.ptp(midi) > _TUNE_RANGE:
        return False
    overlapping = end[:-1] - start[1:] > (end - start)[:-1] / 2
    return bool(overlapping.mean() < 0.05 and (abs(np.diff(midi)) <= 2).mean() >= _TUNE_STEPS)


def require_style(style: str, model: Model) -> None:
    if style not in ("auto", *STYLES):
        raise UsageError(f"the style is auto, classical or pop, not {style!r}")
    if style not in ("auto", *model.styles):
        raise UsageError(f"this model has learned only the {model.styles[0]} style, not {style}")


def found_style(piece: Piece, features: Features, is_tune: bool, model: Model, log: Log) -> str:
    """The network judges the notes. A drum beat, the kind of any labels, and hairpins weigh in."""
    if len(model.styles) == 1:
        return model.styles[0]
    if is_tune:
        return "pop"
    odds = pop_odds(model.networks, features) - _CLASSICAL_ODDS
    # An orchestra's percussion rests for most of the time.
    drummed = {piece.measure_index(n.start) for part in piece.parts if part.percussion for n in part.notes}
    odds += _DRUMS_ODDS * (len(drummed) > 0.6 * len(piece.measures))
    if any(section.numeral for section in piece.sections):
        odds -= _LABELS_ODDS
    elif any(section.symbol for section in piece.sections):
        odds += _LABELS_ODDS
    else:
        # A Lied over repeated chords sounds like pop, but a pop score would have chord symbols.
        marks = (mark.kind for part in piece.parts for mark in part.marks)
        odds -= _HAIRPINS_ODDS * (
            sum(kind in ("crescendo", "diminuendo") for kind in marks) >= _MANY_HAIRPINS
        )
    style = STYLES[odds > 0]
    if abs(odds) < _UNSURE_ODDS and piece.end >= _LONG_ENOUGH_QUARTERS * piece.resolution:
        message = f"the music could be classical or pop, and is analysed as {style}; --style settles it"
        log.warn("guessed-style", message)
    return style


def habit_of(style: str, forces: tuple[float, float]) -> float:
    """How readily a new key is heard. In our corpora, the analysts of solo music stay longer in one."""
    return 0 if style == "pop" else 2 if forces[0] else -0.7


def manner_of(style: str, is_tune: bool, model: Model) -> Manner:
    if model.is_first:
        return _FIRST
    if not is_tune:
        return _MANNERS[style]
    favour = {(parse_tones(formula), 0): amount for formula, amount in _STRUMMED.items()}
    shapes = np.array([favour.get(shape, _NEVER) for shape in SHAPES], np.float32)
    return _MANNERS[style]._replace(shapes=shapes, chord_change=(0.35, 0.6))


def strong_beats(starts: Ints, bars: Bars) -> Flags:
    """The frames at which a guitarist changes chord: on the barline, or halfway where that is a beat."""
    bar = bars.holding(starts)
    offset, beats = starts - bars.downbeat[bar], bars.beats[bar]
    halfway = (beats % 2 == 0) & (2 * offset == beats * bars.beat[bar])
    return np.asarray(halfway | (np.diff(bar, prepend=-1) > 0))
