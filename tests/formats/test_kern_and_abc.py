"""The formats that music21 reads for us."""

import pytest

import hmidi_bridge
from support import harmony, midi_notes, to_midi


def test_kern_and_abc_go_through_music21():
    abc = b'X:1\nM:4/4\nL:1/4\nK:G\n"G"G B "D7"A F|"Em"E4|\n'
    assert harmony(abc, "onset", "symbol") == [("0", "G"), ("2", "D7"), ("4", "Em")]
    kern = b"**kern\n*M2/4\n=1\n4c\n4e-\n=2\n2g\n*-\n"
    assert midi_notes(to_midi(kern)) == [(0, 1, 60, 0), (1, 1, 63, 0), (2, 2, 67, 0)]


def tune(header):
    return hmidi_bridge.read(f"X:1\n{header}\nK:D\nDE FG|A4|B4|\n".encode())


@pytest.mark.parametrize(
    ("header", "quarters_a_minute"),
    [
        ("M:2/4\nQ:1/4=50", 50),
        ("M:2/4\nQ:1/4 =50", 50),
        ("M:2/4\nQ: 1/2 = 60 % brisk", 120),
        ('M:2/4\nQ:"Slow, a = b" 1/4 = 50', 50),
        ("M:5/8\nQ:5/8=40", 100),
        ("M:5/8\nQ:1/4  3/8 = 40", 100),
        ("M:2/4\nQ:1/4=ca. 100-120", 100),
        ("M:2/4\nQ:80", 80),
        ("M:2/4\nQ:C=100\nL:1/4", 100),
        ("M:6/8\nQ:C3=100", 150),
        ("M:2/4\nQ:C4=100", 100),
    ],
)
def test_abc_tempo_as_people_type_it(header, quarters_a_minute):
    piece = tune(header)
    assert [tempo.microseconds for tempo in piece.tempos] == [60_000_000 / quarters_a_minute]
    assert not piece.warnings


@pytest.mark.parametrize("tempo", ["fast", "1/0=60", "1/4=0", "1/4=3/8"])
def test_abc_tempo_that_makes_no_sense_is_a_warning(tempo):
    piece = tune(f"M:2/4\nL:1/8\nQ:{tempo}")
    assert [(notice.id, notice.place) for notice in piece.warnings] == [("unread-line", "line 4")]
    assert len(midi_notes(hmidi_bridge.write(piece, format="midi"))) == 6
