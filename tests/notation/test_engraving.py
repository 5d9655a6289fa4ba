"""Note values, ties, rests, tuplets, beams, stems and accidentals."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hmidi_bridge import KeySignature, Mark, Measure, Meter, Ornament, Part, Tremolo, read, write
from pages import heads, new_score, notes_of, piece_of, rhythm
from support import schema_errors


def line(lengths):
    return " ".join(f"r:{word[1:]}" if word[0] == "r" else f"C5:{word}" for word in lengths.split())


@pytest.mark.parametrize(
    ("meter", "lengths", "written"),
    [
        ((4, 4), "1 2 1", "4 2 4"),
        ((4, 4), "3/2 3/2 1", "4. 8~ 4 4"),
        ((4, 4), "1/2 1 1 1 1/2", "8 4 8~ 8 4 8"),
        ((4, 4), "3/4 3/4 1/2 2", "[8. 16~] [8 8] 2"),
        ((4, 4), "1/2 1/2 1/2 1/2 1/2 1/4 1/4 1/2 1/2", "[8 8 8 8] [8 16 16] [8 8]"),
        ((4, 4), "3 3 r2", "2. 4~ | 2 r2"),
        ((4, 4), "1/2 r3 1/2", "8 r8 r4 r4 r8 8"),
        ((4, 4), "1/4 r1/4 1/4 1/4 3", "[16 r16 16 16] 2."),
        ((4, 4), "1/3 1/3 1/3 r1 2/3 2/3 2/3", "3([8 8 8]) r4 3(4 4 4)"),
        ((4, 4), "2/3 4/3 2", "3(4 8~) 4 2"),
        ((2, 4), "1/6 1/6 1/6 1/6 1/6 1/6 1/5 1/5 1/5 1/5 1/5", "6([16 16 16 16 16 16]) 5([16 16 16 16 16])"),
        ((1, 4), "1/2 1/6 1/6 1/6", "[8 3(16 16 16])"),
        ((3, 4), "3/2 3/2", "4. 8~ 4"),
        ((3, 4), "1 2 1 r2", "4 2 | 4 r4 r4"),
        ((3, 4), "1/2 1/2 1/2 1/2 1/2 1/2", "[8 8 8 8 8 8]"),
        ((6, 8), "1 1 1", "4 8~ 8 4"),
        ((6, 8), "1/2 1/2 1/2 r1 1/2", "[8 8 8] r4 8"),
        ((6, 8), "2 r1", "4.~ 8 r8 r8"),
        ((9, 8), "9/2", "2.~ 4."),
        ((5, 8), "1/2 1/2 1/2 1/2 1/2", "[8 8 8] [8 8]"),
        ((5, 4), "5", "2.~ 2"),
        ((4, 2), "8", "0"),
    ],
)
def test_values_ties_and_beams_show_the_metre(meter, lengths, written):
    assert rhythm(piece_of(line(lengths), meter=meter)) == written


def test_a_pickup_counts_back_from_its_barline():
    piece = piece_of(line("1/2 1/2 1/2 4"))
    piece.measures = [Measure(0, 720, 1, "0"), Measure(720, 1920, 2, "1")]
    root = new_score(piece)
    assert (rhythm(root), root.find("part/measure").get("implicit")) == ("[8 8 8] | 1", "yes")


@pytest.mark.parametrize(
    ("meter", "length", "quarters"), [((4, 3), 2560, Fraction(16, 3)), ((4, 4), 1373, 2.75)]
)
def test_a_measure_that_no_value_fits(meter, length, quarters):
    piece = piece_of(line("1"))
    piece.measures = [Measure(0, 1920, 1, "1"), Measure(1920, length, 2, "2", Meter(*meter))]
    piece.measures.append(Measure(1920 + length, 1920, 3, "3"))
    piece.parts[0].notes += [piece.parts[0].notes[0].moved(1920 + length, 480)]
    warnings = []
    data = write(piece, format="musicxml", warnings=warnings)
    again = read(data)
    assert (schema_errors(data), again.quarters(again.parts[0].notes[-1].start)) == ([], 4 + quarters)
    assert [notice.id for notice in warnings] == ["rounded-time"] * (meter == (4, 4))


def test_accidentals_follow_the_key_the_measure_and_ties():
    piece = piece_of("F#4 F4 F4 C#5:2 C#5 F4 F#4 C5:4", signatures=[KeySignature(0, 1)])
    assert heads(new_score(piece)) == "F4 Fn4 F4 C#5 C5 C#5 Fn4 F#4 Cn5"


def test_stems_point_to_the_middle_or_away_from_the_other_voice():
    assert new_score(piece_of("A4 B4 D4:1/2 C5:1/2 A4+F5")).xpath("//note[not(chord)]/stem/text()") == [
        *("up", "down", "up", "up", "down")
    ]
    root = new_score(piece_of("F5:2 G5:2 @0 E4 F4 G4 A4"))
    assert [set(root.xpath(f"//note[voice={voice}]/stem/text()")) for voice in (1, 2)] == [{"up"}, {"down"}]


def test_a_second_voice_shows_only_the_rests_that_its_rhythm_needs():
    root = new_score(piece_of("C5:4 @3/2 E4:1/2"))
    assert (rhythm(root, 1), rhythm(root, 2)) == ("1", "r8 8")


def test_tremolos_are_written_short():
    notes = notes_of("C4:2 E4:1 G4:1 C4:1 r:3")
    for note, tremolo in zip(notes, [(4, "single"), (8, "first"), (8, "second"), (3, "single")], strict=True):
        note.tremolo = Tremolo(Fraction(1, tremolo[0]), tremolo[1])
    piece = piece_of(Part("", notes, notated=True))
    root = new_score(piece)
    assert rhythm(root) == "2 2 2 | 3(4.) r4 r2"
    assert root.xpath("//tremolo/text()") == ["2", "3", "3", "1"]
    for format in ("musicxml", "mei"):
        again = read(write(piece, format=format)).parts[0].notes
        assert [note.tremolo for note in again] == [note.tremolo for note in notes]


def test_an_ornament_shows_only_an_accidental_that_its_neighbour_needs():
    notes = [replace(note, ornament=Ornament("trill", 2)) for note in notes_of("D5:2 E5:2")]
    assert new_score(piece_of(Part("", notes, 40))).xpath("//accidental-mark/text()") == ["sharp"]


def test_a_voice_that_crosses_the_staves_keeps_its_beam_and_takes_its_rests_along():
    staves = (1, 1, 2, 1, 2)
    notes = notes_of("E4:3 C4:1/2 G3:1/2 C4:4 r:3 G3")
    part = Part("", [replace(n, staff=s) for n, s in zip(notes, staves, strict=True)], staves=2, notated=True)
    root = new_score(piece_of(part))
    assert rhythm(root) == "2. [8 8] | 1 | r2 r4 4"
    assert "".join(root.xpath("//note[voice=1]/staff/text()")) == "1121222"


@pytest.mark.parametrize("format", ["musicxml", "mei"])
def test_a_transposing_instrument_is_written_in_its_own_key(format):
    part = Part("", notes_of("Bb4 Eb5 E5 F5"), marks=[Mark(0, 0, "transposition", "", -2)], notated=True)
    piece = piece_of(part, signatures=[KeySignature(0, -2)])
    root = new_score(piece, format=format)
    if format == "musicxml":
        assert (heads(root), root.findtext(".//fifths")) == ("C5 F5 F#5 G5", "0")
    else:
        assert root.xpath("//@pname") == ["c", "f", "f", "g"]
    again = read(write(piece, format=format))
    assert [(n.midi, n.pitch) for n in again.parts[0].notes] == [(n.midi, n.pitch) for n in part.notes]
    assert again.signatures == piece.signatures


def test_an_orchestra_gets_brackets_short_names_and_staves_that_fit_the_page():
    names = [("Flute", 73), ("Oboe", 68), ("Timpani", 47), *((f"Violin {n}", 40) for n in range(17))]
    root = new_score(piece_of(*(Part(name, notes_of("C4:4"), program) for name, program in names)))
    assert [entry.get("type") or "" for entry in root.find("part-list")][:6] == [
        "start",
        "",
        "",
        "stop",
        "",
        "start",
    ]
    assert root.xpath("//part-abbreviation/text()")[:4] == ["Fl.", "Ob.", "Timp.", "Vln. 0"]
    assert float(root.findtext(".//millimeters")) * 20 * 3 < 297
