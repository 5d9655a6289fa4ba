"""RomanText, with music21 as the judge of what it means."""

import itertools
from fractions import Fraction

import music21
import pytest

import hmidi_bridge
from hmidi_bridge import InputError, embed, read, write
from hmidi_bridge.alignment import transfer
from hmidi_bridge.errors import Log
from hmidi_bridge.labels.symbols import parse_symbol
from hmidi_bridge.model import Key, Measure, Meter, Piece, Section
from romantext_oracle import by_music21, by_us, written
from support import ST_ANNE, agreement, harmony, shared, warning_ids

CORE = ("mc", "offset", "duration", "key", "numeral", "root", "bass", "pitches", "function")


@pytest.mark.corpus
def test_romantext_agrees_with_the_tables():
    pairs = []
    for index, path in enumerate(sorted(shared("data/analysis").glob("*/*.rntxt"))):
        score = path.with_suffix(".mxl")
        piece = transfer(read(path), read(score), Log())
        pairs.append((path.with_suffix(".tsv"), hmidi_bridge.table(piece)))
        if index % 25 == 0:
            assert harmony(embed(score, path, warnings=[]), *CORE) == harmony(piece, *CORE)
            assert by_music21(written(piece)[0]) == by_us(piece)
    figures = agreement(pairs)
    assert len(pairs) > 150
    assert min(figures["key"], figures["root"], figures["bass"]) > 98


def test_romantext_features():
    text = "Time Signature: 6/8\nm0 b2.66 g: V\nm1 i b1.66.5 ?? b2 III Bb: I ||\nm1var1 VI\nm2 = m1\nm4 V7"
    assert harmony(text.encode(), "measure", "offset", "key", "numeral")[:4] == [
        ("0", "0", "g", "V"),
        ("1", "0", "g", "i"),
        ("1", "5/4", "g", "??"),
        ("1", "3/2", "Bb", "I"),
    ]
    assert sorted(set(warning_ids(text.encode()))) == ["unparsed-label", "variant-reading"]


def test_music21_reads_our_romantext():
    text = write(read(ST_ANNE), format="romantext")
    numerals = (
        music21.converter.parse(text.decode(), format="romantext")
        .recurse()
        .getElementsByClass("RomanNumeral")
    )
    assert [n.bass().name for n in numerals if n.tie is None or n.tie.type == "start"] == harmony(
        ST_ANNE, "bass"
    )
    assert harmony(embed(ST_ANNE, text), *CORE) == harmony(ST_ANNE, *CORE)


@pytest.mark.parametrize(
    "text",
    [
        "m1 D: I b2 ?(b: III b3 V/V\nm2 ?)b: V b3 I",
        "m1 KS-2 Bb: I\nm2 KS1 G;: I b3 e;: V\nm3 i",
        "Time Signature: 3/16\nm1 F: I b1.33 ii b1.66.5 V\nm2 I",
        "TimeSignature: 3+2/8\nm1 F: I b2 V\nm2 I b1.33 IV b2.5 V",
        "Time Signature: 2/4+3/8\nm1 F: I b2 V\nm2 I",
        "Time Signature: slow 6/4\nm1 F: I b5 V\nTime Signature: fast 3/4\nm2 I b1.33 V\nm3 I",
        "m1 Eb: I b3 IV\nm2 b3 V\nm4 vi\nm5-7 = m2-4\nm8 I",
        "m1 Eb: I\nm2 V\nm3 ||: g: i :||\nm4 = m2\nm5 i",
        "m0 b3.5 f#: V\nm1 i b3 NC\nm2a V\nm2b iv\nm3 i",
    ],
)
def test_we_read_what_music21_reads(text):
    assert by_us(read(text.encode())) == by_music21(text)
    assert warning_ids(text.encode()) == []


@pytest.mark.parametrize("rule", ["quality", "cautionary", "sharp", "flat", "harmonic"])
def test_the_headers_for_the_minor_degrees(rule):
    numerals = "vi VI #vi bVI vii6 VII #viio bVII viio7 V/VI V7/vii viio/v vii/iv"
    lines = [f"m{number} {numeral}" for number, numeral in enumerate(numerals.split(), 2)]
    text = "\n".join([f"Sixth Minor: {rule}", f"SeventhMinor: {rule}", "m1 g: i", *lines, "m15 G: vi"])
    piece = read(text.encode())
    assert by_us(piece) == by_music21(text) == by_music21(written(piece)[0])


@pytest.mark.parametrize(
    ("meter", "line", "onsets", "warnings"),
    [
        ("3/8", "b2 IV b2.33 ii b3 V", "1/2 2/3 1", []),
        ("3/8", "b1.5 IV", "3/4", ["guessed-beats"]),
        ("6/8", "b3 IV b4 ii b6 V", "1 3/2 5/2", ["guessed-beats"]),
        ("6/8", "b1.66 IV b2.33 ii b3 V", "1 2", ["label-outside"]),
    ],
)
def test_the_labels_tell_how_a_compound_meter_is_counted(meter, line, onsets, warnings):
    data = f"Time Signature: {meter}\nm1 A: I {line}".encode()
    assert (harmony(data, "onset")[1:], warning_ids(data)) == (onsets.split(), warnings)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("m1 I b3 V", "assumed-key"),
        ("m1 G: I\nPedal: G m1 m2\nm2 IV64", "pedal-point"),
        ("m1 G: I\nm2 V\nm1 b3 IV", "measure-twice"),
        ("m1 G: I\nm2 V\nm3-5 = m1-2", "unequal-copy"),
        ("m1 G: I\nm2 = m7", "unread-line"),
        ("Movement: 1\nm1 G: I\nMovement: 2\nm1 e: i", "several-movements"),
    ],
)
def test_what_is_guessed_or_left_out_is_a_warning(text, warning):
    assert warning_ids(text.encode()) == [warning]


def test_a_movement_is_chosen():
    data = b"Movement: 1\nm1 G: I\nMovement: 2\nTime Signature: 3/4\nm1 e: i\nm2 V"
    assert harmony(data, "key") == ["G"]
    assert harmony(read(data, movement=2), "onset", "root") == [("0", "E"), ("3", "B")]
    with pytest.raises(InputError, match="no movement 3"):
        read(data, movement=3)
    with pytest.raises(InputError, match="line 1: 'dorian' is none of"):
        read(b"Sixth Minor: dorian\nm1 d: i")


def chart(measures, chords, key="D"):
    """Measures as `number:meter:quarters`, and chords as `onset:symbol`."""
    piece = Piece(6720)
    for index, word in enumerate(measures.split(), 1):
        number, meter, quarters = word.split(":")
        length = int(Fraction(quarters) * piece.resolution)
        piece.measures.append(Measure(piece.end, length, index, number, Meter(*map(int, meter.split("/")))))
    pairs = [word.split(":") for word in chords.split()]
    ticks = [*(int(Fraction(at) * piece.resolution) for at, _ in pairs), piece.end]
    for (start, end), (_, symbol) in zip(itertools.pairwise(ticks), pairs, strict=True):
        if symbol:
            piece.sections.append(Section(start, end, parse_symbol(symbol), Key.parse(key)))
    return piece


@pytest.mark.parametrize(
    ("measures", "chords", "warnings"),
    [
        ("1:3/16:3/4 2:6/8:3 3:5/8:5/2", "0:D 1/4:G 1:A 5/4:D 5:G", []),
        ("1:4/4:4", "0:D 1/12:G 1/7:A 1/6:D 5/6:G 47/25:A", []),
        ("1:4/4:4 2:3/4:3 3:3/4:3 4:2/2:4 5:2/2:4", "0:D 11:A", []),
        ("0:4/4:2 1:4/4:4 2:4/4:4 3:4/4:4", "1:D 3: 11:A", []),
        ("0:3/4:1 1:3/4:3 2:3/4:3", "4:D", []),
        ("1:3/4:1 2:3/4:3 3:3/4:3", "0:A 1:D 4:G", []),
        ("0:3/4:1 1:3/4:2 X1:3/4:1 2:3/4:3", "0:A 1:D 3:G 4:A", []),
        ("1:4/4:4 2:4/4:3 2:4/4:4 3:4/4:4 4:4/4:13/3 5:4/4:4", "0:D 12:G 20:A", []),
        ("17:2/4:2 18:2/4:2 19:2/4:2", "0:D 4:A", []),
        ("1:2/4:2 2:2/4:2 9:2/4:2", "0:D 4:A", ["measures-renumbered"]),
        ("1:2/4:2 2:2/4:2 0:2/4:2 1:2/4:2", "0:D 6:A", ["measures-renumbered"]),
    ],
)
def test_music21_finds_our_chords_at_their_times(measures, chords, warnings):
    piece = chart(measures, chords)
    text, found = written(piece)
    assert (by_music21(text), found) == (by_us(piece), warnings)
    if not measures.startswith("17"):
        assert by_us(read(text.encode())) == by_us(piece)


@pytest.mark.parametrize("key", ["Eb", "f#"])
def test_music21_finds_the_tones_of_any_chord(key):
    suffixes = "7 m7 maj7 mMaj7 dim7 m7b5 aug 7#5 7b5 6 m6 9 7b9 7#9 m11 13 sus4 7sus4 sus2 add9 5"
    roots = itertools.cycle(["C", "F#", "Bb", "D", "Eb", "G#", "A", "E"])
    symbols = [next(roots) + suffix for suffix in suffixes.split() * 2]
    symbols += ["C7/Bb", "Fmaj7/E", "D7b5/Ab", "Caug/G#", "Bm7/F#", "Adim7/Gb", "G9/B"]
    chords = " ".join(f"{at}:{symbol}" for at, symbol in enumerate(symbols))
    piece = chart(" ".join(f"{n}:7/4:7" for n in range(1, 8)), chords, key)
    text, warnings = written(piece)
    assert (by_music21(text), warnings) == (by_us(piece), [])
    assert by_us(read(text.encode())) == by_us(piece)


def test_a_bass_that_no_figure_gives_is_a_warning():
    text, warnings = written(chart("1:4/4:4", "0:G/A 2:Dsus4/G"))
    assert ([row[1][1] for row in by_music21(text)], warnings) == ([7, 2], ["simplified-chord"])


def test_a_numeral_stays_as_typed_only_if_music21_reads_it_so():
    text, _ = written(read(b"m1 c: V6/5 b2 N6 b3 V7b9 b4 iidim"))
    assert text.split("\n")[1].startswith("m1 c: V6/5 b2 N6 b3 V9 b4 iio")
