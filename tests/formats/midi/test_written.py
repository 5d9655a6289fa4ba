"""The score behind a played-out file, and what a file without one says for a score."""

import io
import zlib
from dataclasses import replace

import mido
import pytest

from hmidi_bridge import Pitch, Syllable, analyze, embed, read, strip, write
from midi_files import chunks, midi_file, struck, text_event, track
from scores import score
from signed_scores import SIGNED, direction, ornament, signed
from support import harmony, midi_notes, run_cli, to_midi, warning_ids

SOURCE = SIGNED["musicxml"]
PLAYED = to_midi(SOURCE)


def resaved(data, change):
    """As another program saves it, after it has changed the last track."""
    file = mido.MidiFile(file=io.BytesIO(data))
    change(file.tracks[-1])
    file.save(file=(output := io.BytesIO()))
    return output.getvalue()


def first(messages, kind):
    return next(message for message in messages if message.type == kind)


def records(data):
    return [e for own in chunks(data)[1:] for _, _, e in own if e[:3] in (b"\xff\x69\x06", b"\xff\x69\x07")]


@pytest.mark.parametrize("as_written", [False, True])
def test_reading_gives_the_written_notes(as_written):
    piece, back = read(SOURCE), read(to_midi(SOURCE, as_written=as_written), strict=True)
    assert (back.parts, back.marks) == ([replace(piece.parts[0], id="")], piece.marks)


def test_ties_are_joined_but_for_a_head_with_its_own_sign():
    notes = read(to_midi(score(f"C4:1~ C4:1 D4:1~ {signed('D4', 1, '<fermata/>')}"))).parts[0].notes
    assert [(n.midi, n.duration, n.tied, n.fermata) for n in notes] == [
        (60, 960, False, False),
        (62, 480, True, False),
        (62, 480, False, True),
    ]


def test_the_analyser_hears_the_score_and_embedding_keeps_the_records(saved):
    analysis = analyze(PLAYED)
    assert harmony(analysis) == harmony(analyze(SOURCE))
    data = embed(PLAYED, analysis, strict=True)
    assert (records(data), len(records(data)), strip(data)) == (records(PLAYED), 2, strip(PLAYED))
    assert read(data).parts == analysis.parts
    assert (run_cli("check", saved("a.mid", data)).status, records(strip(data))) == (0, [])


def test_spellings_and_roles_stand_at_the_right_note_ons():
    turn = ornament("<turn/><accidental-mark>flat</accidental-mark>")
    piece = read(data := to_midi(score(f"[C] {signed('G4', 2, turn)} C#4:2")))
    piece.parts[0].notes[0].role = "app"
    events = [event.hex() for _, _, event in chunks(embed(data, piece))[-1]]
    before = {
        event[2:4]: events[index - 1] for index, event in reversed(list(enumerate(events))) if event[0] == "9"
    }
    assert (before["44"], before["43"], before["3d"]) == ("ff6803ff", "ff69040103" + b"app".hex(), "ff680301")


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        ("note_on", "velocity", 1),
        ("note_off", "time", 7),
        ("lyrics", "text", "Jel"),
        ("control_change", "value", 0),
    ],
)
def test_an_edit_by_another_program_drops_the_records(kind, name, value):
    data = resaved(PLAYED, lambda messages: setattr(first(messages, kind), name, value))
    piece = read(data)
    assert {notice.id for notice in piece.warnings} == {"stale-detail"}
    assert (piece.parts[0].notated, len(piece.parts[0].notes)) == (False, len(midi_notes(data)))
    assert records(embed(data, analyze(piece), warnings=[])) == []


def test_saving_with_another_instrument_and_a_chord_shuffled_does_not():
    def change(messages):
        first(messages, "program_change").program = 5
        low, high = [message for message in messages if message.type == "note_on"][:2]
        low.note, high.note = high.note, low.note

    data = to_midi(score("C4+E4:2~ E4:2"))
    (part,) = read(resaved(data, change), strict=True).parts
    assert (part.program, part.notes) == (5, read(data).parts[0].notes)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"steps":[0', b'"steps":[9'),
        (b'"notes":[0', b'"notes":[7'),
        (b'"shifts":[0', b'"shifts":[-5'),
        (b"{", b"["),
    ],
)
def test_a_damaged_record_is_a_fault(old, new):
    def change(messages):
        record = first(messages, "unknown_meta")
        text = zlib.decompress(bytes(record.data[6:]))
        record.data = (*record.data[:6], *zlib.compress(text.replace(old, new)))

    piece = read(resaved(to_midi(score("C4 D4")), change))
    assert ([notice.id for notice in piece.warnings], len(piece.parts[0].notes)) == (["invalid-event"], 2)


def test_convert_takes_a_played_file_back_to_its_written_notes(saved, tmp_path):
    path, out = saved("a.mid", PLAYED), tmp_path / "out.mid"
    assert "[not-as-written]" in run_cli("analyze", path, "--as-written", "-o", out).err
    assert run_cli("convert", path, "--as-written", "-o", out).err == ""
    assert midi_notes(out.read_bytes()) == midi_notes(to_midi(SOURCE, as_written=True))


def test_a_plain_file_has_only_the_played_notes_and_still_lines_up():
    analysis = analyze(SOURCE)
    data = write(analysis, format="midi", plain=True, warnings=[])
    assert (records(data), len(read(data).parts[0].notes)) == ([], len(midi_notes(PLAYED)))
    assert read(data).parts[0].notes[3].pitch == Pitch.parse("C#")
    for target, labels in ((SOURCE, data), (strip(data), analysis)):
        assert harmony(embed(target, labels, warnings=[]), "onset", "pitches") == harmony(
            analysis, "onset", "pitches"
        )


@pytest.mark.parametrize(("rest", "prefix"), [("", "Rehearsal "), (" | r:4" * 4, "")])
def test_rehearsal_marks_are_never_read_as_chords(rest, prefix):
    chords = {"A": "A3+C#4+E4", "B": "B3+D#4+F#4", "C": "C4+E4+G4", "D": "D4+F#4+A4"}
    source = score(
        " | ".join(f"{direction(f'<rehearsal>{k}</rehearsal>')} {v}:4{rest}" for k, v in chords.items())
    )
    data = strip(to_midi(source))
    piece = read(data, strict=True)
    assert (piece.sections, [mark.text for mark in piece.marks]) == ([], list(chords))
    assert [m.text for m in mido.MidiFile(file=io.BytesIO(data)) if m.type == "marker"] == [
        prefix + k for k in chords
    ]


TUNE = [
    event
    for beat, key in enumerate((72, 74, 76, 77))
    for event in struck(96 * beat, 96 * beat + 96, key, channel=1)
]
CHORDS = [event for step in range(8) for event in struck(48 * step, 48 * step + 48, 48, 52, 55)]


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        (5, ("Hel", "lo ", "my ", "dear\r")),
        (5, ("Hel-", "lo", "my", "dear")),
        (1, ("\\Hel", "lo", " my", "/dear")),
    ],
)
def test_lyrics_in_a_track_of_their_own_go_to_the_tune(kind, texts):
    sung = [(96 * beat + 2 * (beat > 0), text_event(kind, text)) for beat, text in enumerate(texts)]
    piece = read(
        midi_file(track((0, text_event(1, "@KMIDI")), *sung), track(*CHORDS), track(*TUNE)), strict=True
    )
    assert not any(note.lyrics for note in piece.parts[0].notes)
    assert [note.lyrics for note in piece.parts[1].notes] == [
        (Syllable(text, 1, text == "Hel"),) for text in ("Hel", "lo", "my", "dear")
    ]


def test_pedals_programs_and_markers_but_no_chords_become_marks():
    markers = [(0, text_event(6, "Intro")), (0, text_event(6, "Cmaj7")), (192, text_event(6, "Am7"))]
    controls = [(0, "C128"), (10, "B1407F"), (20, "B14070"), (190, "B14000"), (192, "C12D"), (300, "B1407F")]
    data = midi_file(track(*markers), track(*controls, *TUNE))
    for piece in (read(data), read(embed(data, read(data), markers=True))):
        assert (harmony(piece, "symbol"), [mark.text for mark in piece.marks]) == (
            ["Cmaj7", "Am7"],
            ["Intro"],
        )
        assert [mark[:5] for mark in piece.parts[0].marks] == [
            (10, 190, "pedal", "", 0),
            (192, 192, "instrument", "pizz.", 45),
            (300, 384, "pedal", "", 0),
        ]
    assert warning_ids(data) == []
