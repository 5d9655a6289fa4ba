"""What is decided for notes that come from MIDI."""

import random
import runpy
from dataclasses import replace

import pytest

from hmidi_bridge import KeySignature, Mark, Measure, Meter, Note, Part, Syllable, Tempo, read, write
from hmidi_bridge.notation.transcribing.hands import with_hands
from pages import heads, new_score, notes_of, piece_of, rhythm
from support import shared

TUNE = "C5:1/2 D5:1/2 E5 F5:3/2 G5:1/2 A5:1/4 G5:1/4 F5:1/2 E5 D5:2"
TUNE_WRITTEN = "[8 8] 4 4. 8 | [16 16 8] 4 2"


def played(text, change=lambda note: note, program=40, name="", **fields):
    notes = [change(replace(note, pitch=None)) for note in notes_of(text)]
    return piece_of(Part(name, sorted(notes, key=lambda note: note.start), program), played=True, **fields)


def written(piece):
    warnings = []
    return new_score(piece, warnings), [notice.id for notice in warnings]


@pytest.mark.parametrize(
    "length", [lambda t: t - 1, lambda t: t * 95 // 100, lambda t: t * 8 // 10, lambda t: t - 20]
)
def test_the_gap_that_a_program_leaves_after_each_note_is_no_rest(length):
    root, warnings = written(played(TUNE, lambda note: note.moved(note.start, length(note.duration))))
    assert (rhythm(root), warnings) == (TUNE_WRITTEN, [])


def test_half_a_note_among_notes_that_are_all_but_whole_is_staccato():
    def as_musescore(note):
        return note.moved(note.start, note.duration * (50 if note.midi == 76 else 95) // 100 - 1)

    root, _ = written(played(TUNE, as_musescore))
    assert (rhythm(root), heads(root, "//note[.//staccato]")) == (TUNE_WRITTEN, "E5 E5")


def test_playing_by_hand_is_rounded_with_a_warning():
    chance = random.Random(1)

    def by_hand(note):
        return note.moved(note.start + chance.randint(0, 25), int(note.duration * chance.uniform(0.75, 1.1)))

    piece = played(TUNE, by_hand)
    piece.measures = piece.measures[:2]
    root, warnings = written(piece)
    assert (rhythm(root), warnings) == (TUNE_WRITTEN, ["notes-simplified"])


def test_a_broken_chord_under_the_fingers_is_a_bass_and_one_line():
    text = " ".join(
        f"@{4 * bar + step / 2} {name}:{3.87 - step * 0.57}"
        for bar in range(2)
        for step, name in enumerate(["C3", "G3", "C4", "E4"])
    )
    root, _ = written(played(text, program=42))
    assert (rhythm(root, 1), rhythm(root, 2)) == ("r8 [8 8 8~] 2 | r8 [8 8 8~] 2", "1 | 1")


def test_a_played_trill_is_one_note_again_but_a_written_shake_stays():
    text = "C5 " + "D5:1/8 Eb5:1/8 " * 4 + "C5:2"
    root, warnings = written(played(text))
    assert (rhythm(root), heads(root, "//note[.//trill-mark]"), warnings) == (
        "4 4 2",
        "D5",
        ["guessed-trill"],
    )
    assert root.xpath("//accidental-mark/text()") == ["flat"]
    gated = played(text, lambda note: note.moved(note.start, note.duration * 95 // 100))
    assert rhythm(gated) == "4 [32 32 32 32 32 32 32 32] 2"


def test_quick_repeated_notes_are_a_tremolo_and_a_crushed_note_is_a_grace_note():
    assert rhythm(played("G4:1/8 " * 16 + "C5:2")) == "2 2"
    assert rhythm(played("C5 " * 12 + "F#5:0.065 G5:0.935 E5:3")).endswith("g8 4 2.")


def test_swung_eighths_are_written_straight_under_the_word():
    root, _ = written(played("C5:2/3 E5:1/3 " * 16))
    assert rhythm(root).startswith("[8 8 8 8] [8 8 8 8] |")
    assert (root.findtext(".//words"), root.findtext(".//swing/first")) == ("Swing", "2")
    assert rhythm(played("C5:2/3 E5:1/3 C5:1/3 D5:1/3 E5:1/3 " * 16)).startswith("3(4 8) 3([8 8 8])")


def test_a_run_stays_in_its_hand_across_middle_c():
    run = " ".join(
        f"{name}:1/4"
        for name in [
            "C3",
            "D3",
            "E3",
            "F3",
            "G3",
            "A3",
            "B3",
            "C4",
            "D4",
            "E4",
            "F4",
            "E4",
            "D4",
            "C4",
            "B3",
            "A3",
        ]
    )
    root, _ = written(played(f"{run} G3:4 @0 E5:2 G5:2 B4+D5:4", program=0))
    assert heads(root, "//note[staff=1]") == "E5 G5 B4 D5"


def test_a_track_for_each_hand_is_one_piano_with_the_tracks_as_its_staves():
    right, left = Part("Piano right", notes_of("C5 D5 E5 B3")), Part("Piano left", notes_of("C3 G3 E4 G3"))
    root, _ = written(piece_of(right, left, played=True))
    assert (root.xpath("//part-name/text()"), heads(root, "//note[staff=2]")) == (["Piano"], "C3 G3 E4 G3")


def test_two_voices_that_meet_in_a_chord_each_keep_a_note():
    root, _ = written(played("E5 E5:1/2 D5:1/2 C5:2 @0 C4:3/2 G4:1/2 C4:2"))
    assert (rhythm(root, 1), rhythm(root, 2)) == ("4 [8 8] 2", "4. 8")


@pytest.mark.parametrize(
    ("name", "program", "clef", "first"),
    [
        ("", 71, "G", "D4"),
        ("Klarinette in A", 0, "G", "E4"),
        ("Corno in Es", 60, "G", "A4"),
        ("C Horn 1", 60, "G", "C5"),
        ("", 66, "G", "D5"),
        ("Viola", 48, "C", "C4"),
        ("Melody", 71, "G", "C4"),
    ],
)
def test_an_instrument_is_known_by_its_name_or_else_its_program(name, program, clef, first):
    piece = played("C4 E4 G4 E4", program=program, name=name)
    root, _ = written(piece)
    assert (root.findtext(".//sign"), heads(root).split()[0].replace("b", "")) == (clef, first)
    assert [n.midi for n in read(write(piece, format="musicxml")).parts[0].notes] == [60, 64, 67, 64]


def test_clefs_and_octave_lines_keep_notes_near_the_staff():
    low, high = "C2:1/2 G2:1/2 " * 8, "C5:1/2 E5:1/2 " * 8
    root, _ = written(played(low + high + low, program=42))
    assert [(c.getparent().getparent().get("number"), c[0].text) for c in root.iter("clef")] == [
        *(("1", "F"), ("3", "G"), ("5", "F"))
    ]
    root, _ = written(played("C7:1/2 E7:1/2 " * 8 + "@0 C3:8", program=0))
    assert root.xpath("//octave-shift/@type") == ["down", "stop"]


@pytest.mark.parametrize("signatures", [[], [KeySignature(0, 0)]])
def test_a_missing_or_default_key_signature_comes_from_the_notes(signatures):
    root, _ = written(played("Eb4 F4 G4 Ab4 Bb4 C5 D5 Eb5 " * 4, signatures=signatures))
    assert (root.findtext(".//fifths"), root.find(".//accidental")) == ("-3", None)


def test_the_halves_of_a_split_measure_get_no_time_signatures():
    piece = played("C5 " * 9, meter=(3, 4))
    lengths = [(0, 3), (3, 2), (5, 1), (6, 3)]
    piece.measures = [Measure(480 * at, 480 * n, at + 1, str(at + 1), Meter(n, 4)) for at, n in lengths]
    assert written(piece)[0].xpath("//beats/text()") == ["3"]


def test_velocities_become_dynamics_and_a_performers_tempos_are_played_but_not_shown():
    tempos = [Tempo(480 * beat, 600_000 + 9000 * (beat % 3)) for beat in range(8)]
    piece = played(
        "C5 " * 8, lambda note: replace(note, velocity=45 if note.start < 1920 else 98), tempos=tempos
    )
    root, _ = written(piece)
    assert [mark[0].tag for mark in root.iter("dynamics")] == ["p", "f"]
    assert root.xpath("//per-minute/text()") == ["100"]
    assert [tempo.tick for tempo in read(write(piece, format="musicxml")).tempos] == [t.tick for t in tempos]
    assert written(played(TUNE))[0].find(".//dynamics") is None


def test_a_players_pedal_is_written_at_its_notes():
    piece = played("C4:2 D4:2", program=0)
    piece.parts[0].marks = [Mark(130, 1010, "pedal"), Mark(1100, 1890, "pedal")]
    marks = read(write(piece, format="musicxml")).parts[0].marks
    assert [mark[:2] for mark in marks if mark.kind == "pedal"] == [(0, 960), (960, 1920)]


@pytest.mark.parametrize("format", ["musicxml", "mei"])
def test_drums_and_lyrics_are_kept(format):
    strokes = [(tick, 42) for tick in range(0, 1920, 240)] + [(0, 36), (480, 38), (960, 36), (1440, 38)]
    drums = Part("", [Note(tick, 30, key) for tick, key in sorted(strokes)], percussion=True)
    song = Part("", notes_of("C5:2 D5:2"), 71)
    song.notes[0].lyrics, song.notes[1].lyrics = (Syllable("<a", hyphen=True),), (Syllable("b&"),)
    piece = piece_of(song, drums, played=True)
    sung, drummed = read(write(piece, format=format)).parts
    assert [note.lyrics for note in sung.notes] == [note.lyrics for note in song.notes]
    assert (drummed.percussion, sorted((n.start, n.midi) for n in drummed.notes)) == (True, sorted(strokes))
    root = new_score(piece_of(drums, played=True))
    assert (rhythm(root, 1), rhythm(root, 2)) == ("[8 8 8 8] [8 8 8 8]", "4 r4 4")
    assert (root.findtext(".//sign"), set(root.xpath("//notehead/text()"))) == ("percussion", {"x"})


def test_piano_scores_from_bare_midi_are_close_to_the_engraved_ones(tmp_path):
    folder = shared("data/notation")
    for path in sorted(folder.glob("*.mid"))[::3]:
        write(read(path), tmp_path / f"{path.stem}.musicxml", warnings=[])
    figures = runpy.run_path(str(shared("tools/score_notation.py")))["score"](folder, tmp_path)
    floors = {"found": 100, "hands": 93, "values": 97.5, "spelled": 99}
    assert {name: min(figures[name], floor) for name, floor in floors.items()} == floors
    assert figures["tuplets"] <= 0.3 and figures["clutter"] <= 104


@pytest.mark.parametrize(
    "text",
    ["A3:1/4 F4:1/4 C4:1/4 A3:1/4 @0 C5", "A3+C4+F4 @0 C5:1/2 D5:1/2"],
    ids=["a gap", "a second voice"],
)
def test_a_doubtful_note_goes_to_the_hand_where_it_fits(text):
    notes = notes_of(text)
    odds = {(note.start, note.midi): 1 if note.midi == 65 else note.midi - 65 for note in notes}
    assert [n.staff for n in with_hands(Part("", notes), odds).notes if n.midi == 65] == [2]
