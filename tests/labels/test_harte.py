import random

import pytest
from mir_eval import chord as oracle

from hmidi_bridge import Chord, Pitch
from hmidi_bridge.labels.harte import harte_label, parse_harte
from hmidi_bridge.labels.kinds import kinds

SHORTHANDS = "maj min dim aug 7 maj7 min7 dim7 hdim7 minmaj7 maj6 min6 9 maj9 min9 sus2 sus4 11 min11 13 maj13 min13 5 1"


def theirs(label):
    root, present, bass = oracle.encode(label, reduce_extended_chords=True)
    return root, {(root + step) % 12 for step in range(12) if present[step]}, (root + bass) % 12


def ours(chord):
    return chord.root.pitch_class, {*chord.pitch_classes, chord.bass.pitch_class}, chord.bass.pitch_class


@pytest.mark.parametrize("shorthand", SHORTHANDS.split())
def test_we_read_what_mir_eval_reads(shorthand):
    for root in ("C", "F#", "Bb"):
        for rest in ("", "/5", "/b7", "/2", "(b9)", "(#11,b13)/3"):
            label = f"{root}:{shorthand}{rest}"
            assert ours(parse_harte(label)) == theirs(label), label


@pytest.mark.parametrize("label", ["C", "Ab/3", "D:(1,b3,5)", "E:7(*5)", "G:min7(*b3,4)", "A:(3,5)"])
def test_labels_without_a_shorthand_or_with_omissions(label):
    assert ours(parse_harte(label)) == theirs(label)


def test_mir_eval_reads_what_we_write():
    chance = random.Random(5)
    for kind in kinds().values():
        chord = Chord(
            Pitch.from_fifths(chance.randint(-6, 8)), kind.tones, Pitch.from_fifths(chance.randint(-3, 6))
        )
        label = harte_label(chord)
        assert (parse_harte(label), theirs(label)) == (chord, ours(chord)), label
