"""Cadences and six-fours, confidences and runners-up."""

import itertools
import json
from dataclasses import replace

import pytest

from hmidi_bridge import InputError, Key, analyze, read, write
from hmidi_bridge.alignment.transposing import transposed
from hmidi_bridge.analysis.arrivals import Arrival
from hmidi_bridge.analysis.cadences import with_cadences
from hmidi_bridge.analysis.chords import numeral_of
from hmidi_bridge.analysis.frames import sounding_notes
from hmidi_bridge.analysis.vocabulary import CADENCES
from hmidi_bridge.labels.numerals import parse_numeral
from hmidi_bridge.model.section import DOUBTFUL_BELOW, Reading
from scores import score
from support import SUSANNA, harmony

PHRASE = "[C] {C:_I} C3+E4+C5:4 | [F] {IV} F3+A4+C5:4 | [G] {V} G3+D4+B4:2 G2+D4+G4:2 | [Am] {vi} A2+C4+A4:4"


def heard(piece, quarter, **chances):
    arrival = Arrival(quarter * piece.resolution, dict.fromkeys(CADENCES[1:], 0) | chances)
    return replace(piece, sections=with_cadences(piece, sounding_notes(piece), [arrival]))


@pytest.fixture
def automatic():
    piece = read(score(PHRASE))
    piece.sections = [replace(s, automatic=True, confidence=0.9, label="") for s in piece.sections]
    return piece


@pytest.mark.parametrize("format", ["musicxml", "mei", "midi", "json"])
def test_a_cadence_arrives_inside_a_held_chord_and_stays_there(automatic, format):
    result = heard(automatic, 10, HC=0.7)
    for piece in (result, read(write(result, format=format, warnings=[]))):
        section = piece.section_at(10 * piece.resolution)
        assert (piece.beat(section.start), section.cadence, section.cadence_confidence) == (3, "HC", 0.7)
        assert (section.carried, section.chord) == (True, automatic.sections[2].chord)


def test_a_cadence_is_not_given_a_name_that_its_chords_contradict(automatic):
    assert harmony(heard(automatic, 4, PC=0.9), "cadence")[1] == ""
    assert harmony(heard(automatic, 4, PAC=0.9), "cadence")[1] == "", "I IV is no cadence in the key"
    assert harmony(heard(automatic, 12, PAC=0.6, DC=0.3), "cadence")[3] == "DC"


@pytest.mark.parametrize("format", ["musicxml", "mei", "midi", "json"])
def test_a_runner_up_is_kept_in_files(automatic, format):
    other = Reading("F#m7b5/A", Key.parse("e"), "iiø65", 0.31)
    automatic.sections[3] = replace(automatic.sections[3], runner_up=other)
    again = read(write(automatic, format=format, warnings=[]))
    assert [section.runner_up for section in again.sections] == [None, None, None, other]


def test_a_runner_up_is_transposed_with_its_section(automatic):
    automatic.sections[3] = replace(automatic.sections[3], runner_up=Reading("C", Key.parse("C"), "I", 0.3))
    assert transposed(automatic, 2).sections[3].runner_up == ("D", Key.parse("D"), "I", 0.3)


def test_doubtful_sections_have_another_reading_in_the_json():
    result = analyze(score("C4+E4:2 C4+A4:2 | D4+F4:2 B3+F#4:2 | E4+B4:2 Eb4+A4:2 | D4+Bb4:4"))
    data = json.loads(write(result, format="json"))
    doubtful = [section for section in data["sections"] if section["confidence"] < DOUBTFUL_BELOW]
    assert doubtful and doubtful == [section for section in data["sections"] if "runner_up" in section]
    for section in doubtful:
        other = section["runner_up"]
        assert (other["numeral"], other["key"]) != (section["numeral"], section["row"]["key"])
        assert 0 <= other["confidence"] <= section["confidence"]
    doubtful[0]["runner_up"]["key"] = "H flat"
    with pytest.raises(InputError, match="'key' of a runner-up"):
        read(json.dumps(data).encode())


def test_a_six_four_that_resolves_to_the_dominant_has_its_function():
    rows = harmony(SUSANNA, "symbol", "function")
    following = {(after[0], row[1]) for row, after in itertools.pairwise(rows) if row[0] == "F/C"}
    assert following == {("C7", "D"), ("Dm", "T")}


@pytest.mark.parametrize(("before", "numeral"), [("Dm/F", "Cad64"), ("G7", "I64")])
def test_a_six_four_over_a_pedal_is_not_cadential(before, numeral):
    source = score(f"[C] r:4 | [{before}] r:2 [C/G] r:2 | [G] r:4 | [C] r:4")
    assert harmony(analyze(source), "numeral", "function")[2] == (numeral, "D")


def test_an_augmented_sixth_of_the_dominant_is_applied():
    chord = parse_numeral("Fr43", Key.parse("G#"))
    assert numeral_of(chord, Key.parse("c#"), None, "classical") == "Fr43/V"
