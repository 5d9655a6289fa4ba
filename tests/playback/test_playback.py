"""What a player hears, by mido's reading of our files."""

import io
from fractions import Fraction

import mido
import pytest

import hmidi_bridge
from midi_files import chunks
from scores import score
from support import SUSANNA, harmony, midi_notes, shared, to_midi

SEGNO, CODA = '<sound_segno="s"/>', '<sound_coda="c"/>'


def words(text):
    return f"<direction><direction-type><words>{text}</words></direction-type></direction>"


def played(data):
    return [note for _, _, note, _ in midi_notes(data)]


def messages(data, kind):
    return [m for track in mido.MidiFile(file=io.BytesIO(data)).tracks for m in track if m.type == kind]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C4 | (: D4 | E4 :) | F4", "CDEDEF"),
        ("C4 | D4 :) | E4 :)", "CDCDEE"),
        ("(: C4 | (1 D4 1) :) | (2 E4 2) | F4", "CDCEF"),
        ("(: C4 | (1,2 D4 1,2) :) | (3 E4 3)", "CDCDCE"),
        ("C4 | (1 D4 1) | (2 E4 2)", "CDCE"),
        ("C4 | (1 D4 1) | E4 :) | (2 F4 2)", "CDECF"),
        ("C4 :) | (2 D4 2) | E4", "CCDE"),
        ("C4 | (1 D4 1) :) | (2 (: E4 2) | F4 :)", "CDCEFEF"),
        ('C4 <sound_fine="yes"/> | D4 <sound_dacapo="yes"/> | E4 :)', "CDCEE"),
        ('C4 :) | D4 <sound_fine="yes"/> | E4 <sound_dacapo="yes"/>', "CCDECD"),
        (f"C4 | D4 {words('Fine')} | E4 {words('D.C._al_Fine')}", "CDECD"),
        (f'C4 | {SEGNO} D4 <sound_tocoda="c"/> | E4 <sound_dalsegno="s"/> | {CODA} F4', "CDEDF"),
        (f'{SEGNO} C4 <sound_dalsegno="s"/> | D4 <sound_dalsegno="s"/>', "CCDCD"),
    ],
)
def test_repeats_and_jumps(text, expected):
    source = score(text, time=(1, 4))
    assert "".join("C D EF"[note - 60] for note in played(to_midi(source))) == expected
    assert len(played(to_midi(source, repeats=False))) == text.count("|") + 1


def test_the_right_chord_is_in_force_after_each_jump():
    source = score("[C] C4:4 | (: D4:2 [F] F4:2 | (1 [G] G4:4 1) :) | (2 A4:4 2)")
    assert harmony(to_midi(source), "onset", "symbol") == [
        ("0", "C"),
        ("6", "F"),
        ("8", "G"),
        ("12", "C"),
        ("14", "F"),
    ]


def test_a_pickup_starts_at_tick_zero_in_a_short_measure():
    data = to_midi(SUSANNA)
    assert midi_notes(data)[0][0] == 0
    assert [(m.numerator, m.denominator) for m in messages(data, "time_signature")] == [
        (1, 4),
        (4, 4),
        (3, 4),
    ]
    assert [m.key for m in messages(data, "key_signature")] == ["F"]
    assert [round(mido.tempo2bpm(m.tempo)) for m in messages(data, "set_tempo")] == [132]
    assert [m.name for m in messages(data, "track_name")] == ["Oh! Susanna", "Voice"]
    assert [m.program for m in messages(data, "program_change")] == [73]


def test_ties_tuplets_and_grace_notes():
    notes = midi_notes(to_midi(score("C4:1/3 D4:1/3 E4:1/3 gA4 gB4 G4:3~ | G4:2 r:2")))
    assert [(start, length) for start, length, note, _ in notes if note < 69] == [
        *((Fraction(index, 3), Fraction(1, 3)) for index in range(3)),
        (1, 5),
    ]
    assert [start for start, _, note, _ in notes if note >= 69] == [Fraction(5, 6), Fraction(11, 12)]


def test_one_voice_does_not_cut_the_other_short():
    source = score("C4:4 <backup><duration>48</duration></backup> r C4 r:2")
    assert [note[:2] for note in midi_notes(to_midi(source))] == [(0, 1), (1, 3)]


def test_dynamics():
    marks = [
        f"<direction><direction-type><dynamics><{name}/></dynamics></direction-type></direction>"
        for name in ("p", "sf", "ff")
    ]
    data = to_midi(score(f"{marks[0]} C4 {marks[1]} D4 E4 {marks[2]} F4"))
    assert [m.velocity for m in messages(data, "note_on")] == [49, 108, 49, 112]


def test_cue_notes_and_slashes_are_silent():
    head = "<pitch><step>B</step><octave>4</octave></pitch><duration>12</duration>"
    source = score(f"<note><cue/>{head}</note> <note>{head}<notehead>slash</notehead></note> C4:2")
    assert midi_notes(to_midi(source)) == [(2, 2, 60, 0)]


def test_a_tablature_staff_does_not_double_the_notes():
    tab = "<attributes><clef><sign>TAB</sign></clef></attributes>"
    assert played(to_midi(score("C4:2 E4:2", f"{tab} C3:2 E3:2"))) == [60, 64]
    assert played(to_midi(score(f"{tab} C3:2 E3:2"))) == [48, 52]


def test_percussion_is_on_channel_ten():
    channels = [
        channel for *_, channel in midi_notes(to_midi(shared("data/musicxml/suite/73a-Percussion.xml")))
    ]
    assert sorted(set(channels)) == [0, 9]


def test_more_than_fifteen_parts_keep_their_sounds():
    piece = hmidi_bridge.read(score(*["C4:4"] * 20))
    for index, part in enumerate(piece.parts):
        part.program = index % 7
    data = hmidi_bridge.write(piece, format="midi")
    sounds = {(m.channel, m.program) for m in messages(data, "program_change")}
    assert len(sounds) == len({channel for channel, _ in sounds} - {9})
    places = zip(messages(data, "midi_port"), messages(data, "note_on"), strict=True)
    assert len({(port.port, note.channel) for port, note in places}) == 20


def test_a_chord_track_makes_a_chart_heard():
    chart = shared("data/musicxml/lead-sheets/ireal-android.musicxml")
    assert played(to_midi(chart)) == []
    assert {
        note % 12 for start, _, note, _ in midi_notes(to_midi(chart, chord_track=True)) if start == 0
    } == {7, 11, 2, 5}


def test_only_notes_outside_the_key_signature_get_a_spelling_event():
    source = score("F#4 Gb4 F4 B#3", fifths=1)
    data = to_midi(source)
    assert [event for _, _, event in chunks(data)[2] if event[:2] == b"\xff\x68"] == [
        b"\xff\x68\x03" + bytes([a]) for a in (255, 0, 1)
    ]
    assert [str(note.pitch) for note in hmidi_bridge.read(data).parts[0].notes] == ["F#", "Gb", "F", "B#"]


def test_no_extension_event_has_a_delta_time():
    tracks = chunks(to_midi(SUSANNA, markers=True, xf=True))[1:]
    assert {
        delta for track in tracks for _, delta, event in track if event[:2] in (b"\xff\x68", b"\xff\x69")
    } == {0}
