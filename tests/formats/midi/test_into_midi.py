"""Adding an analysis to any MIDI file, and taking it out again."""

import io
import struct
import subprocess
from pathlib import Path

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hmidi_bridge
from hmidi_bridge import InputError, embed, strip
from midi_files import SCALE, chunks, midi_file
from scores import score
from support import (
    ST_ANNE,
    SUSANNA,
    harmony,
    midi_notes,
    missing,
    program,
    run_cli,
    shared,
    shared_files,
    to_midi,
)

ANALYSIS = b"m1 C: I b3 V65/V\nm2 V7 b2.5 I\n"
UNPLAYABLE = ("test-empty-file.mid", "test-not-a-midi-file.mid")
SOUND_FONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")


def events(data):
    return [
        [(tick, event) for tick, _, event in chunk] if isinstance(chunk, list) else chunk
        for chunk in chunks(data)
    ]


def assert_restored(original, **choices):
    embedded = embed(original, ANALYSIS, warnings=[], **choices)
    assert harmony(embedded, "key")[:1] == ["C"]
    assert events(strip(embedded)) == events(original)
    assert embed(embedded, ANALYSIS, warnings=[], **choices) == embedded
    for before, after in zip(events(original), events(embedded), strict=True):
        remaining = iter(after)
        assert all(event in remaining for event in before[:-1])
    return embedded


@pytest.mark.parametrize("name", shared_files("data/smf", "*.mid"))
def test_embed_then_strip_restores_every_file(name):
    path = shared(name)
    if path.name in UNPLAYABLE:
        with pytest.raises(InputError, match=path.name):
            embed(path, ANALYSIS)
    else:
        assert_restored(path.read_bytes())
        assert_restored(path.read_bytes(), plain=True, markers=True, xf=True)


@pytest.mark.parametrize(
    "name",
    [
        "c-major-scale",
        "2-tracks-type-1",
        "running-status-metaevent",
        "karaoke-kar",
        "multichannel-chords-1",
        "track-length",
    ],
)
def test_the_audio_is_the_same(name, saved, tmp_path):
    if not SOUND_FONT.exists():
        missing("the TimGM6mb sound font")
    original = shared(f"data/smf/test-{name}.mid")

    def audio(path):
        command = [
            program("fluidsynth"),
            "-ni",
            "-r",
            "8000",
            "-T",
            "raw",
            "-F",
            tmp_path / "a.raw",
            SOUND_FONT,
            path,
        ]
        subprocess.run(command, check=True, capture_output=True, timeout=120)
        return (tmp_path / "a.raw").read_bytes()

    expected = audio(original)
    assert any(expected)
    assert audio(saved("with.mid", embed(original, ANALYSIS, warnings=[], markers=True))) == expected


_EVENTS = [
    "903C40",
    "803C00",
    "903E40 00 3E00",
    "C005",
    "F0037E01F7",
    "FF0102E9FF",
    "FF060143",
    "FF680100",
    "FF7F0743 7B0131007F7F",
    "FF5103 07A120",
]
_tracks = st.lists(
    st.tuples(st.sampled_from(["00", "01", "60", "8300"]), st.sampled_from(_EVENTS)), max_size=12
)


@given(st.lists(_tracks, min_size=1, max_size=3), st.integers(0, 2), st.booleans())
def test_any_events_are_restored(tracks, kind, plain):
    data = midi_file(*(" ".join(map(" ".join, track)) for track in tracks), type=kind)
    assert_restored(data, plain=plain, markers=True, xf=True)


def test_a_riff_wrapper_and_trailing_bytes_stay():
    inner = midi_file(SCALE) + b"\0\0junk"
    body = b"RMIDdata" + struct.pack("<I", len(inner)) + inner + bytes(len(inner) % 2) + b"LIST\4\0\0\0INFO"
    wrapped = b"RIFF" + struct.pack("<I", len(body)) + body
    embedded = embed(wrapped, ANALYSIS)
    assert struct.unpack("<I", embedded[4:8]) == (len(embedded) - 8,)
    assert strip(embedded) == wrapped


def test_a_missing_end_of_track_gives_the_same_result():
    whole = midi_file(SCALE)
    for cut in (midi_file(SCALE, ended=False), whole[:-3], whole[:-4]):
        assert embed(cut, ANALYSIS, warnings=[]) == embed(whole, ANALYSIS)


def test_running_status_does_not_cross_our_events_and_comes_back():
    original = midi_file("00 903C40" + " 60 3C00 00 3C40" * 7 + " 60 3C00", type=0)
    embedded = embed(original, ANALYSIS)
    assert midi_notes(embedded) == midi_notes(original)
    assert strip(embedded) == original


def test_the_next_free_type_byte_is_taken():
    embedded = embed(midi_file(f"00 FF680100 {SCALE}"), ANALYSIS)
    assert b"\xff\x69\x06\x00hmidi" in embedded
    assert b"\xff\x6a\x08\x00hdetail" in embedded


def test_a_score_gives_the_notes_their_spellings():
    source = score("[Ab] Ab4 G#4 Fb4 B#3")
    embedded = embed(strip(to_midi(source)), source)
    assert [str(note.pitch) for note in hmidi_bridge.read(embedded).parts[0].notes] == [
        "Ab",
        "G#",
        "Fb",
        "B#",
    ]


def test_a_score_goes_into_musescores_own_midi_file(musescore, tmp_path):
    embedded = embed(musescore.convert(SUSANNA, tmp_path / "theirs.mid"), SUSANNA, strict=True)
    assert harmony(embedded, "onset", "symbol") == harmony(to_midi(SUSANNA), "onset", "symbol")


@pytest.mark.parametrize("option", ["markers", "xf"])
def test_chords_for_other_programs_are_read_back(option):
    source = score("[C] C4:4 | [F#m7b5/A] C4:4 | [N.C.] C4:4 | [Bb7b9] C4:4")
    file = mido.MidiFile(file=io.BytesIO(to_midi(source, **{option: True})))
    file.tracks[0][:] = [message for message in file.tracks[0] if message.type != "unknown_meta"]
    assert harmony(hmidi_bridge.from_mido(file), "onset", "symbol") == harmony(source, "onset", "symbol")


def test_the_bytes_of_an_xf_chord():
    assert bytes.fromhex("FF7F07437B01 27 13 32 7F") in to_midi(score("[Bb7/D] C4:4"), xf=True)


def test_markers_that_are_not_chords_are_not_read_as_chords():
    assert harmony(midi_file(f"00 FF060141 {SCALE} 00 FF060142 {SCALE}")) == []
    assert harmony(midi_file(f"00 FF0605{b'Intro'.hex()} 00 FF060144 {SCALE}")) == []


def test_dump_lists_the_events(saved):
    lines = run_cli("dump", saved("a.mid", to_midi(ST_ANNE)), "--format", "events").out.splitlines()
    assert "1\t0\tFF 68 06 00 68 6D 69 64 69\textension tag 'hmidi'" in lines
    assert "1\t2400\tFF 68 04 01 01 08 01\tchord section Dm7/F" in lines


@pytest.mark.parametrize("signs", [("(:", ":)"), ("", "")], ids=["with repeats", "without"])
def test_new_labels_reach_every_pass_of_a_labelled_file(signs):
    music = "{} [{}] C4 D4 E4 F4 | [G] G4 A4 B4 G4 {} | [F] F4 A4 C5 A4"
    labelled = to_midi(score(music.format("(:", "C", ":)")))
    result = hmidi_bridge.embed(labelled, score(music.format(signs[0], "Am", signs[1])))
    assert harmony(result, "symbol") == ["Am", "G", "Am", "G", "F"]
