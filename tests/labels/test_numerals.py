import pytest
from hypothesis import given
from music21 import key, roman

from hmidi_bridge import Key, Pitch
from hmidi_bridge.labels.annotations import Context, read_annotation
from hmidi_bridge.labels.naming import numeral_for
from hmidi_bridge.labels.numerals import parse_numeral
from strategies import keys, plain_chords

IN_BOTH_MODES = """V V6 V64 V7 V65 V43 V42 V2 viio viio6 viio7 viio65 viio43 viio42 viiø7 iiø65 iio6 ii ii6 ii7 iv iv64 IV IV6
I i I6 i64 bII bII6 N6 It6 Ger65 Fr43 Cad64 V/V V65/V V7/iv viio7/V viio6/ii V42/IV V7/V/V III+ V+ V9 V7[no5] V[no3][add4]"""
BY_MODE = {
    "major": "iii vi vi6 bVI bVII bIII IV7 I7 V/vi V7/iii #ivo7",
    "minor": "III VI VI6 VII v iv7 VI7 V/III V7/VI vio",
}


@pytest.mark.parametrize("mode", BY_MODE)
@pytest.mark.parametrize("sharps", range(-7, 8))
def test_against_music21(sharps, mode):
    ours = Key.from_signature(sharps, mode)
    theirs = key.KeySignature(sharps).asKey(mode)

    def name(pitch):
        return pitch.name.replace("-", "b")

    for figure in (IN_BOTH_MODES + " " + BY_MODE[mode]).split():
        chord, expected = parse_numeral(figure, ours), roman.RomanNumeral(figure, theirs)
        found = ({str(pitch) for pitch in chord.pitches}, str(chord.bass))
        assert found == (set(map(name, expected.pitches)), name(expected.bass())), figure


@pytest.mark.parametrize(
    ("labels", "key", "pitches", "bass"),
    [
        (["c: viio7"], "c", "B D F Ab", "B"),
        (["c: vii°7"], "c", "B D F Ab", "B"),
        (["V 6/5"], "C", "G B D F", "B"),
        (["V⁶₅/V"], "C", "D F# A C", "F#"),
        (["a: ii07"], "a", "B D F A", "B"),
        (["vi G: ii"], "G", "A C E", "A"),
        ([".C.I{"], "C", "C E G", "C"),
        ([".Eb.I", "V(64)"], "Eb", "Eb G Bb", "Bb"),
        (["f.i", "III.V7"], "Ab", "Eb G Bb Db", "Eb"),
        (["f.i", "#viio7"], "f", "E G Bb Db", "E"),
        (["f.i", "viio7"], "f", "E G Bb Db", "E"),
        (["f.i", "bVI"], "f", "Db F Ab", "Db"),
        (["G.I", "I[V7", "I]"], "G", "G B D", "G"),
        (["G.I", "V7(4)}{"], "G", "D G A C", "D"),
        (["G.I", "ii%65|HC"], "G", "A C Eb G", "C"),
        (["6m7"], "C", "A C E G", "A"),
        (["5/7"], "C", "G B D", "B"),
        (["d dorian: IV"], "d dorian", "G B D", "G"),
    ],
)
def test_labels_in_their_context(labels, key, pitches, bass):
    context = Context()
    for label in labels:
        reading = read_annotation(label, context, Key(Pitch(0)))
        context = reading.context
    assert (str(reading.key), " ".join(map(str, reading.chord.pitches)), str(reading.chord.bass)) == (
        key,
        pitches,
        bass,
    )


@pytest.mark.parametrize("text", ["I" + "7" * 400 + "C", "V" + "/V" * 200 + "x.I", "V" + "/##V" * 100])
def test_long_nonsense_is_refused_without_backtracking(text):
    assert read_annotation(text, Context(), Key(Pitch(0))).chord is None


@given(plain_chords, keys)
def test_a_printed_numeral_reads_back(chord, key):
    assert parse_numeral(numeral_for(chord, key), key) == chord
