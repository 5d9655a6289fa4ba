"""Whole new scores: nothing is lost, and other programs take them."""

import random
import subprocess
from collections import Counter
from dataclasses import replace

import pytest
import verovio

from hmidi_bridge import KeySignature, Measure, Meter, Note, Part, Piece, read, strip, write
from hmidi_bridge.model.note import join_ties
from pages import piece_of
from scores import score
from support import program, schema_errors, shared, to_midi

METERS = [(4, 4), (3, 4), (6, 8), (2, 2), (5, 8), (7, 4), (3, 8), (12, 8), (9, 16), (3, 2), (1, 4), (11, 8)]
SONGS = ["song-lc6575233", "song-lc5987993"]


def any_notes(seed, grids=(1, 2, 3, 4, 5, 6, 7, 8)):
    """Overlapping in any way, in irregular measures, on instruments that may transpose."""
    chance, resolution = random.Random(seed), 3360
    meter, measures = Meter(*chance.choice(METERS)), []
    for number in range(1, chance.randint(2, 5)):
        quarters = meter.quarters if chance.random() < 0.8 else chance.randint(1, 12) / 4
        start = measures[-1].end if measures else 0
        measures.append(Measure(start, int(quarters * resolution), number, str(number), meter))
    piece = Piece(resolution, measures, signatures=[KeySignature(0, chance.randint(-7, 7))])
    for number in range(chance.randint(1, 2)):
        steps, notes = [resolution // grid for grid in chance.sample(grids, chance.randint(1, 3))], []
        for key in chance.sample(range(30, 100), chance.randint(0, 40)):
            step = chance.choice(steps)
            start = chance.randrange(0, piece.end, step)
            notes.append(
                Note(start, min(step * chance.randint(1, 3 * resolution // step), piece.end - start), key)
            )
        notes.sort(key=lambda note: note.start)
        piece.parts.append(Part(f"Part {number}", notes, chance.choice([0, 0, 24, 40, 43, 60, 71])))
    return piece


def sounds(piece):
    notes = (note for part in piece.parts for note in join_ties(part.notes))
    return Counter((piece.quarters(note.start), piece.quarters(note.duration), note.midi) for note in notes)


@pytest.mark.parametrize("format", ["musicxml", "mei"])
def test_any_notes_survive(format):
    for seed in range(120 if format == "musicxml" else 40):
        piece = any_notes(seed)
        assert sounds(read(write(piece, format=format, strict=True))) == sounds(piece), seed


def test_any_notes_survive_from_bare_midi():
    for seed in range(40):
        data = strip(write(any_notes(seed, (1, 2, 4)), format="midi"))
        assert sounds(read(write(read(data), format="musicxml", warnings=[]))) == sounds(read(data)), seed


def test_a_key_that_is_struck_again_in_its_own_voice_is_reported():
    notes = [Note(480 * beat, 480, 60 + beat) for beat in range(40)]
    part = Part("", [*notes, Note(19200, 1920, 60), Note(19680, 480, 60)], notated=True)
    warnings = []
    again = read(write(piece_of(part), format="musicxml", warnings=warnings))
    assert [(n.start, n.duration) for n in join_ties(again.parts[0].notes)[40:]] == [
        (19200, 480),
        (19680, 1440),
    ]
    assert [(notice.id, notice.place) for notice in warnings] == [("notes-simplified", "measure 11, beat 2")]


def signs(piece):
    """With all that the model holds of a score."""
    notes = {
        (index, piece.quarters(n.start), n.midi, n.pitch, n.staff, n.lyrics, frozenset(n.articulations), n.arpeggio, n.tremolo)
        for index, part in enumerate(piece.parts)
        for n in join_ties(part.notes)
    }  # fmt: skip
    marks = piece.marks + [mark for part in piece.parts for mark in part.marks]
    pauses = {
        (piece.quarters(n.start + n.duration), n.staff) for p in piece.parts for n in p.notes if n.fermata
    }
    return notes, {(*map(piece.quarters, mark[:2]), *mark[2:5]) for mark in marks}, pauses


@pytest.mark.parametrize("name", SONGS)
def test_a_song_keeps_its_staves_lyrics_and_signs_through_midi_mei_and_musicxml(name):
    piece = read(to_midi(shared(f"data/musescore/whole/{name}.mxl"), repeats=False))
    wanted = signs(piece)
    assert {"slur", "dynamic", "clef"} <= {mark[2] for mark in wanted[1]} and any(
        note[5] for note in wanted[0]
    )
    for format in ("mei", "musicxml"):
        piece = read(write(piece, format=format, warnings=[]))
        assert signs(piece) == wanted


@pytest.mark.parametrize("format", ["musicxml", "mei"])
@pytest.mark.parametrize("order", [[0, 1, 0, 1, 0, 1, 2], [0, 2, 1, 0]])
def test_the_playing_order_is_kept_by_signs_or_else_written_out(format, order):
    piece = replace(read(score("(: C4:4 | D4:4 :) | E4:4")), order=order)
    piece.measures[1].repeat_times = 3
    warnings = []
    again = read(write(piece, format=format, warnings=warnings))
    played = [again.parts[0].notes[index].midi for index in again.order]
    assert played == [60 + 2 * index for index in order]
    assert [notice.id for notice in warnings] == ["repeats-written-out"] * (len(order) == 4)


@pytest.fixture(scope="module")
def pieces():
    files = ["musescore/whole/song-lc6575233.mxl", "notation/couperin-c09n06-sarabande.mxl"]
    files += ["notation/chopin-bi16-1.mid", "pop/dev/pop-235.mid", "musicxml/suite/73a-Percussion.xml"]
    return [read(shared(f"data/{name}")) for name in files] + [
        any_notes(seed, (2, 3, 4)) for seed in range(4)
    ]


def test_new_scores_are_valid_and_verovio_has_no_complaint(pieces, saved, capfd):
    toolkit, paths = verovio.toolkit(), []
    verovio.enableLog(verovio.LOG_WARNING)
    toolkit.setOptions({"breaks": "none"})
    for index, piece in enumerate(pieces):
        musicxml, mei = (
            write(replace(piece, sections=[]), format=name, warnings=[]) for name in ("musicxml", "mei")
        )
        assert schema_errors(musicxml) == []
        assert toolkit.loadData(musicxml.decode()) and toolkit.loadData(mei.decode())
        paths.append(saved(f"{index}.mei", mei))
    assert capfd.readouterr().err == ""
    done = subprocess.run([program("jing"), shared("data/schemas/mei-all.rng"), *paths], capture_output=True)
    assert (done.returncode, done.stdout) == (0, b"")


@pytest.mark.parametrize("index", [1, 3, 6])
def test_musescore_reads_every_note(index, pieces, musescore, tmp_path):
    write(pieces[index], tmp_path / "new.musicxml", warnings=[])
    opened = musescore.convert(tmp_path / "new.musicxml", tmp_path / "opened.mscx")
    assert sounds(read(opened)) == sounds(read(tmp_path / "new.musicxml"))
