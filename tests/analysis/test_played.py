"""The analyser on MIDI that was played freely, has a pedal, or is off its bar lines."""

import io
from collections import Counter
from itertools import pairwise

import mido
import pytest

import hmidi_bridge
from hmidi_bridge import analyze, embed, read, strip, write
from hmidi_bridge.analysis.hearing import on_the_grid
from hmidi_bridge.errors import Log
from hmidi_bridge.model.attacks import is_freely_played
from midi_files import midi_file, struck, track
from performances import MINUET, TICKS_A_SECOND, played, recording, timed_agreement
from support import ST_ANNE, harmony, midi_notes, run_cli, schema_errors, shared, to_midi


def ids(notices):
    return [notice.id for notice in notices]


def test_chords_change_on_the_players_notes_and_the_file_stays(saved, tmp_path):
    take = played(ST_ANNE)
    result = run_cli("analyze", saved("take.mid", take.data), "-o", tmp_path / "out.mid")
    assert (result.err.count("warning"), "[unreliable-beats]" in result.err) == (1, True)
    assert strip(tmp_path / "out.mid") == take.data
    piece = read(tmp_path / "out.mid")
    assert {section.start for section in piece.sections} <= {note.start for note in piece.parts[0].notes}
    assert len(piece.sections) > 20


def test_a_performance_that_knows_its_score_is_analysed_on_its_beats():
    known = analyze(embed(played(ST_ANNE).data, ST_ANNE), replace=True)
    places = ("measure", "offset", "root")
    written = set(harmony(analyze(strip(to_midi(ST_ANNE))), "root"))
    assert (ids(known.warnings), set(harmony(known, "root"))) == ([], written)
    assert len(set(harmony(known, *places)) & set(harmony(ST_ANNE, *places))) >= 24


@pytest.mark.parametrize("pedal_track", [0, 1, 2], ids=["own track", "right hand's", "left hand's"])
def test_a_short_bass_note_under_the_pedal_is_the_bass(pedal_track):
    tracks = [[], [], []]
    for index, (bass, *chord) in enumerate([(36, 64, 67, 72), (41, 69, 72, 77), (43, 71, 74, 79)] * 2):
        start = index * 384
        tracks[pedal_track] += [(start + 5, "B0407F"), (start + 380, "B04000")]
        tracks[1] += [e for beat in (96, 192, 288) for e in struck(start + beat, start + beat + 96, *chord)]
        tracks[2] += struck(start, start + 24, bass)
    piece = analyze(midi_file(*(track(*events) for events in tracks)))
    assert (harmony(piece, "bass"), piece.parts[1].notes[0].duration) == (["C", "F", "G"] * 2, 24)
    assert [note.duration for note in on_the_grid(piece, Log()).parts[1].notes[:5]] == [384] * 5


def test_a_harmony_lasts_through_a_pause_but_not_until_the_next_piece():
    first = played(ST_ANNE)
    notes = [(n.start, n.start + n.duration // 4, n.midi) for n in read(first.data).parts[0].notes]
    later = notes[-1][1] + 10 * TICKS_A_SECOND
    events = [
        e
        for shift in (0, later)
        for start, end, key in notes
        for e in struck(start + shift, end + shift, key)
    ]
    sections = analyze(midi_file(track(*events), division=TICKS_A_SECOND // 2)).sections
    gaps = [after.start for before, after in pairwise(sections) if before.end < after.start]
    assert gaps == [later + notes[0][0]]


def delayed(data, ticks):
    file = mido.MidiFile(file=io.BytesIO(data))
    for messages in file.tracks:
        if first := next((message for message in messages if message.type == "note_on"), None):
            first.time += ticks
    return hmidi_bridge.from_mido(file)


@pytest.mark.parametrize("quarters", [1, 1.3])
def test_a_lead_in_changes_next_to_nothing(quarters):
    data = strip(to_midi(shared("data/analysis/dev/bach-prelude-17.mxl")))
    plain, ticks = analyze(data), round(quarters * read(data).resolution)
    late = analyze(delayed(data, ticks))
    assert (ids(plain.warnings), ids(late.warnings)) == ([], ["off-the-barlines"])
    starts = [note.start for part in plain.parts for note in part.notes]
    same = [plain.section_at(tick).chord == late.section_at(tick + ticks).chord for tick in starts]
    assert sum(same) >= 0.95 * len(same)
    kept = analyze(delayed(data, ticks), keep_barlines=True)
    assert ("off-the-barlines" in ids(kept.warnings), kept.sections == late.sections) == (False, False)


def test_playing_to_a_click_keeps_the_files_beats():
    events = [
        event
        for beat in range(32)
        for event in struck(480 * beat + (beat * 37 % 41), 480 * beat + 400, 60 + beat * 5 % 12)
    ]
    assert not is_freely_played(read(midi_file(track(*events), division=480)))
    assert is_freely_played(read(played(MINUET).data))


@pytest.mark.parametrize("command", ["hmidi2xml", "reduce"])
def test_a_new_score_is_on_beats_that_are_guessed(command, saved, tmp_path):
    output = tmp_path / "new.musicxml"
    result = run_cli(command, saved("take.mid", played(MINUET).data), "-o", output)
    assert "[guessed-rhythm]" in result.err
    assert ("--score" in result.err, schema_errors(output.read_bytes())) == (command == "hmidi2xml", [])
    found, written = (sorted({note[0] for note in midi_notes(to_midi(data))}) for data in (output, MINUET))
    values = ([later - onset for onset, later in pairwise(onsets)] for onsets in (found, written))
    scales = Counter(ours / real for ours, real in zip(*values, strict=True))
    assert max(scales.values()) >= 0.9 * scales.total()


def test_a_table_of_the_analysis_goes_back_into_the_performance():
    take = played(MINUET)
    piece = analyze(take.data)
    again = embed(take.data, write(piece, format="tsv"), strict=True)
    assert harmony(again, "seconds", "symbol") == harmony(piece, "seconds", "symbol")
    write(piece, format="romantext", warnings=(warnings := []))
    assert "unreliable-beats" in ids(warnings)


def test_accuracy_on_recordings():
    names = ("bach-prelude-09.take1", "bach-prelude-18.take2", "beethoven-sonata-26-1.take2")
    figures = timed_agreement({name: analyze(recording(name)) for name in names})
    assert (figures["root"] >= 79, figures["full"] >= 67) == (True, True), figures
