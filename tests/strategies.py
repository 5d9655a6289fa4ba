"""Random music for property tests."""

from hypothesis import strategies as st

from hmidi_bridge import Chord, Key, Pitch, Tone
from hmidi_bridge.labels.chord_types import built_in_types
from hmidi_bridge.labels.kinds import kinds
from hmidi_bridge.labels.symbols import symbol_for
from hmidi_bridge.model.chord import stacked
from scores import score

pitches = st.integers(-8, 12).map(Pitch.from_fifths)
keys = st.builds(Key.from_signature, st.integers(-7, 7), st.sampled_from(["major", "minor"]))
plain_chords = st.builds(Chord.build, pitches, st.sampled_from(built_in_types()[:11]), st.integers(0, 3))
_tensions = st.sets(
    st.sampled_from([Tone(9), Tone(9, -1), Tone(9, 1), Tone(11, 1), Tone(13), Tone(13, -1)]), max_size=2
)
_tones = st.builds(
    lambda kind, more: stacked((*kind.tones, *more)), st.sampled_from(list(kinds().values())), _tensions
)
chords = st.builds(Chord, pitches, _tones, pitches)

_NUMERALS = ["I", "V65/V", "g:_iiø7", "Ger65", "Eb:_N6", "Cad64", "viio7/ii", "f#:_V7|HC", "IV[add6]"]
_RHYTHMS = [["4"], ["2", "2"], ["3", "1"], ["2/3", "2/3", "2/3", "2"], ["1/2", "3/2", "1", "1"]]
_NOTES = ["C4", "D#4", "Eb4", "F4+A4", "G4", "Ab4", "B#3", "C5+E5", "F##4"]


@st.composite
def _measures(draw):
    words = []
    for offset in sorted(draw(st.sets(st.sampled_from(["0", "1/3", "1", "2", "5/2"]), max_size=2))):
        if draw(st.booleans()):
            words.append(f"[{symbol_for(draw(chords))}@{offset}]")
        else:
            words.append(f"{{{draw(st.sampled_from(_NUMERALS)).replace('|', '&#124;')}@{offset}}}")
    return " ".join(
        words + [f"{draw(st.sampled_from(_NOTES))}:{length}" for length in draw(st.sampled_from(_RHYTHMS))]
    )


@st.composite
def scores(draw):
    """MusicXML with labels, which may have a pickup, a repeat with endings, and a transposing instrument."""
    a, b, c, d, e = (draw(_measures()) for _ in range(5))
    forms = [f"{a} | {b} | {c}", f"(: {a} | {b} :) | {c}", f"{a} | (: {b} | (1 {c} 1) :) | (2 {d} 2) | {e}"]
    text = draw(st.sampled_from(["", "G4 | ", "[D7] A4:1/2 | "])) + draw(st.sampled_from(forms))
    return score(
        text, fifths=draw(st.integers(-4, 4)), transpose=draw(st.sampled_from([None, (-1, -2), (-4, -7)]))
    )
