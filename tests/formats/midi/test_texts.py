"""Chords in the text events of a file that has no HarmonicMIDI."""

import io

import mido
import pytest

import hmidi_bridge
from midi_files import midi_file, struck, text_event, track
from support import harmony, to_midi, warning_ids

TEXT, LYRIC, MARKER, CUE = 1, 5, 6, 7
CHORDS = [(63, 67, 70), (60, 63, 67), (56, 60, 63), (58, 62, 65, 68)]
WANTED = [("0", "Eb"), ("4", "Cm"), ("8", "Ab"), ("12", "Bb7")]


def song(*lines):
    """A track for each pair of a kind of event and its texts. Bars part measures, and semicolons beats."""
    notes = [e for bar, keys in enumerate(CHORDS) for e in struck(384 * bar, 384 * bar + 384, *keys)]
    tracks = [
        [
            (384 * bar + 96 * beat, text_event(kind, text))
            for bar, measure in enumerate(typed.split("|"))
            for beat, text in enumerate(measure.split(";"))
            if text
        ]
        for kind, typed in lines
    ]
    return midi_file(*(track(*events) for events in (*tracks, notes)))


@pytest.mark.parametrize(
    "lines",
    [
        *([(kind, "Eb|Cm|Ab|Bb7")] for kind in (TEXT, LYRIC, MARKER, CUE)),
        [(TEXT, "E♭\r\n;Made by me|C m|A♭\0|B♭⁷")],
        [(LYRIC, "%Eb;A;ma|%C m;zing |%Ab;I ;am |%Bb 7;\r")],
        [(TEXT, "@TA song;@KMIDI KARAOKE FILE"), (TEXT, "\\[Eb]A ;lit|[Cm]tle ;/A |[Ab];lamb |/[Bb7]Do ")],
        [(TEXT, "Chord: Eb|Chord: Cm|Chord: Ab|Chord: Bb7")],
        [(MARKER, "A||B"), (TEXT, "Eb|Cm|Ab|Bb7"), (LYRIC, "A;men|A;men")],
        [(MARKER, "Intro||Verse"), (MARKER, "Eb|Cm|Ab|Bb7")],
        [(MARKER, "Eb;Intro|Cm;Verse 1|Ab;Pre-Chorus|Bb7;End")],
        [(MARKER, "A||B"), (MARKER, "Eb|Cm|Ab|Bb7")],
    ],
)
def test_chords_are_found(lines):
    data = song(*lines)
    assert [
        (at, symbol.replace(" ", "").replace("♭", "b").replace("⁷", "7"))
        for at, symbol in harmony(data, "onset", "symbol")
    ] == WANTED
    assert warning_ids(data) == []
    assert not hmidi_bridge.read(data, text_labels="no").sections


@pytest.mark.parametrize("kind", [TEXT, LYRIC, MARKER])
@pytest.mark.parametrize(
    "typed",
    [
        "Es|c|As|B7",
        "Es-Dur|c-Moll|As-Dur|B7",
        "Mib|Dom|Lab|Sib7",
        "MIb|DO-|LAb|SIb7",
        "%Mib|%Do m|%Lab|%Sib 7",
        "Eb:maj|C:min|Ab|Bb:7",
        "Eb|c|Ab|Bb7",
        "I|VIm|IV|V7",
    ],
)
def test_chords_are_found_in_any_dialect(kind, typed):
    data = song((kind, typed.replace("I|V", "Eb: I|V")))
    assert harmony(data, "pitches") == ["Eb G Bb", "C Eb G", "Ab C Eb", "Bb D F Ab"]
    assert set(warning_ids(data)) <= {"german-note-names"}


@pytest.mark.parametrize(
    ("typed", "roots"),
    [
        ("Eb;La|Cm;Solo|Ab|Bb7", "Eb C Ab Bb"),
        ("Mib;A|Dom;Solo|Lab;B|Sib7", "Eb C Ab Bb"),
        ("Eb:maj|N|Ab:maj|Bb:7", "Eb  Ab Bb"),
        ("Eb;/G|Cm|Ab|Bb7", "Eb Eb C Ab Bb"),
    ],
)
def test_a_line_has_one_dialect(typed, roots):
    assert harmony(song((TEXT, typed)), "root") == roots.split(" ")


def test_numbers_are_chords_only_on_request():
    data = song((TEXT, "1|6m|4|5"))
    assert harmony(data) == []
    piece = hmidi_bridge.read(data, dialect="nashville", text_labels="yes")
    assert harmony(piece, "numeral") == ["1", "6m", "4", "5"]


@pytest.mark.parametrize(
    ("style", "wanted"),
    [("german", "Es Cm As B7"), ("solfege", "Mib Dom Lab Sib7"), ("harte", "Eb:maj C:min Ab:maj Bb:7")],
)
def test_markers_are_written_in_the_form_asked_for(style, wanted):
    data = to_midi(song((TEXT, "Eb|Cm|Ab|Bb7")), markers=True, symbols=style)
    markers = [message.text for message in mido.MidiFile(file=io.BytesIO(data)) if message.type == "marker"]
    assert (markers, harmony(data, "onset", "symbol")) == (wanted.split(), WANTED)


def test_numerals_in_one_kind_of_event_join_symbols_in_another():
    data = song((MARKER, "Eb|Cm|Ab|Bb7"), (LYRIC, "Eb: I|vi|IV|V7"))
    assert harmony(data, "symbol", "numeral") == [("Eb", "I"), ("Cm", "vi"), ("Ab", "IV"), ("Bb7", "V7")]


@pytest.mark.parametrize(
    "line",
    [
        (MARKER, "A|A|B|A"),
        (CUE, "A|B|C|D"),
        (LYRIC, "Do|re|mi|fa"),
        (LYRIC, "Mi;Sol;Si|Do;Mi|La;Do|Si;Re;Fa"),
        (LYRIC, "La;la;la|la-;la|La;la|la"),
        (MARKER, "Intro|Solo|Fade|Solo 2"),
        (LYRIC, "Es;ist;ein|Ros;ent-|sprun-;gen|As"),
        (TEXT, "/A |little |lamb |Am "),
    ],
)
def test_letters_and_syllables_are_no_chords(line):
    assert (harmony(song(line)), warning_ids(song(line))) == ([], [])


@pytest.mark.parametrize(
    "line",
    [
        (TEXT, "D|Bm|G|A7"),
        (MARKER, "D|E|G|D"),
        (TEXT, "Eb Cm Ab Bb7"),
        (LYRIC, "[Eb]Amazing [Cm]grace how [Ab]sweet the [Bb7]sound"),
        (MARKER, "Eb_M|C_m|Ab_M|Bb_7"),
    ],
)
def test_chords_that_are_passed_over_are_a_warning(line):
    assert (harmony(song(line)), warning_ids(song(line))) == ([], ["text-labels"])


def test_text_is_read_on_request():
    piece = hmidi_bridge.read(song((TEXT, "D|Bm|G|A7")), text_labels="yes")
    assert harmony(piece, "symbol") == ["D", "Bm", "G", "A7"]


def test_a_mistyped_chord_does_not_pass_for_the_one_before():
    data = song((LYRIC, "%Eb;la|%Cmoll?;la|%Ab;la|%Bb7"))
    assert (harmony(data, "root"), warning_ids(data)) == (["Eb", "", "Ab", "Bb"], ["unparsed-label"])
    assert warning_ids(song((MARKER, "Eb|see minor|Ab|Bb7"))) == ["marker-not-chord"]


def test_the_chords_that_a_yamaha_keyboard_sends():
    data = midi_file(
        track((0, "F008437E02 23007F7F F7"), (96, "F008437E02 310A357F F7"), *struck(0, 384, 60))
    )
    assert harmony(data, "onset", "symbol") == [("0", "Eb"), ("1", "Cm7/G")]
