"""Each feature against its definition in the manual."""

from dataclasses import replace

import pytest

import hmidi_bridge
from hmidi_bridge.reduction.features import FEATURES
from hmidi_bridge.reduction.tones import Tones
from pages import piece_of

DUET = piece_of(
    "C5:1/2 D5:1/2 E5:1 r:1 E5:1  G5:2 F5:2  E5:2 D5:2",
    "C3:2 G3:2                    r:4        r:1 E3:1 G3:1 G3:1",
)


def having(feature, piece=DUET, division=1):
    tones = Tones(piece, range(len(piece.parts)))
    flags = FEATURES[feature](tones, division)
    return " ".join(
        f"{note.pitch}{note.midi // 12 - 1}@{note.start / 480:g}"
        for note, has in zip(tones.notes, flags, strict=True)
        if has
    )


@pytest.mark.parametrize(
    ("feature", "notes"),
    [
        ("OnsetAfterRest", "C5@0 E5@3 C3@0 E3@9"),
        ("ActiveRhythm", "C5@0 D5@0.5 E5@1 E5@3 G5@4 F5@6 E3@9 G3@10 G3@11"),
        ("SustainedRhythm", "G5@4 F5@6 E5@8 D5@10 C3@0 G3@2"),
        ("RhythmVariety", "D5@0.5 E5@1 E5@3 G5@4 G3@2 E3@9"),
        ("VerticalDoubling", "C5@0 C3@0"),
        ("Occurrence", "E5@1 E5@3 G3@10 G3@11"),
        ("PitchClassStatistics", "C5@0 E5@1 E5@3 G5@4 F5@6 E5@8 C3@0 E3@9 G3@10 G3@11"),
        ("BassLine", "G5@4 F5@6 E5@8 C3@0 G3@2 E3@9 G3@10 G3@11"),
        ("EntranceEffect", "C5@0 D5@0.5 E5@1 E5@3 C3@0 G3@2 E3@9 G3@10 G3@11"),
    ],
)
def test_feature(feature, notes):
    assert having(feature) == notes


@pytest.mark.parametrize(
    ("division", "notes"), [(1, "C4@0 G4@1"), (0.5, "C4@0 E4@0.5 G4@1"), (0.25, "C4@0 D4@0.25 E4@0.5 G4@1")]
)
def test_strong_beats(division, notes):
    assert having("StrongBeats", piece_of("C4:1/4 D4:1/4 E4:3/8 F4:1/8 G4:3"), division) == notes


def test_dissonance_is_a_non_chord_tone():
    part = DUET.parts[0]
    notes = [replace(note, role="passing" * (note.start == 240)) for note in part.notes]
    assert having("Dissonance", replace(DUET, parts=[replace(part, notes=notes)])) == "D5@0.5"


@pytest.mark.parametrize(
    ("threshold", "features", "times"),
    [
        (1, "vertical-doubling", {0}),
        (2, ["BassLine", "OnsetAfterRest"], {0, 9}),
        (1, "Occurrence, VerticalDoubling", {0, 1, 3, 10, 11}),
    ],
)
def test_a_threshold_keeps_the_notes_with_enough_features(threshold, features, times):
    piano = hmidi_bridge.reduce(DUET, threshold=threshold, features=features)
    assert {note.start / piano.resolution for note in piano.parts[0].notes} == times
