"""Humdrum kern, with its **harm and **mxhm spines."""

from fractions import Fraction

import music21
import pytest

import hmidi_bridge
from hmidi_bridge import InputError
from hmidi_bridge.errors import Log
from hmidi_bridge.formats.kern import as_musicxml
from sheets import heard
from support import harmony, schema_errors, warning_ids


def kern(text, spines="kern"):
    """A space ends a line, a comma stands for a tab, and & for a space."""
    head = [",".join(f"**{name}" for name in spines.split()), ",".join("*M2/4" for _ in spines.split())]
    lines = [*head, *text.split(" "), ",".join("*-" for _ in spines.split())]
    return "\n".join(lines).replace(",", "\t").replace("&", " ").replace("/\t", ",").encode()


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("4g =1 2c =2 4d =:|!|: 4e =3 4f =:|!", "0:G4 1:C4 3:D4 4:G4 5:C4 7:D4 8:E4 9:F4 10:E4 11:F4"),
        ("*>A =1 2c *>A1 =2 2d =:|! *>A2 =3 2e ==", "0:C4 2:D4 4:C4 6:E4"),
        ("*>[A/,A1/,A/,A2] *>A 2c =2 *>A1 2d =3:|! *>A2 2e ==", "0:C4 2:D4 4:C4 6:E4"),
        ("=1 2c =2a 2d =2b:|! 2e ==", "0:C4 2:D4 4:C4 6:E4"),
        ("4g =1 2c =2a 4d =2b:|! 4e ==", "0:G4 1:C4 3:D4 4:G4 5:C4 7:D4 8:E4"),
        ("*>[A/,B/,B] *>A 2c =2 *>B 2d ==", "0:C4 2:D4 4:D4"),
        ("*>[A/,A/,B/,A] *>A 2c =2:|! *>B 2d ==", "0:C4 2:C4 4:D4 6:C4"),
        ("*>[B/,A/,C/,A] *>A 2c =2 *>B 2d =3 *>C 2e ==", "0:D4 2:C4 4:E4 6:C4"),
        ("=1 *^ 4c,4e *,*^ 4d,4f,4a *v,*v,*v =2 2BB-", "0:C4 0:E4 1:D4 1:F4 1:A4 2:Bb2"),
        ("=1 *^ 2c,4e *x,*x 4f,. *v,*v =2 2g", "0:C4 0:E4 1:F4 2:G4"),
        ("[4c 8c_ 8c] = 6d 6e 6f# = 4.r 8g = 3%2a", "0:C4 2:D4 8/3:E4 10/3:F#4 11/2:G4 6:A4"),
        ("4c&2e 4d&f = 2cc", "0:C4 0:E4 1:D4 1:F4 2:C5"),
        ("=1 4c =2 2d =3 2.e =4 2f", "0:C4 1:D4 3:E4 6:F4"),
    ],
)
def test_notes_and_their_order(text, wanted):
    assert (heard(kern(text)), warning_ids(kern(text))) == (wanted, [])
    assert schema_errors(as_musicxml(kern(text), Log())) == []


def test_a_note_may_cross_a_barline():
    data = kern("=1,=1 4C,4c 2D,4d =2,=2 .,4e 4E,4f", "kern kern")
    assert (heard(data), warning_ids(data)) == ("0:C3 0:C4 1:D3 1:D4 2:E4 3:E3 3:F4", [])


def test_an_ossia_is_not_played_too():
    data = kern("*^ *S/sic,*S/ossia 2c,2d *v,*v = 2e")
    assert (heard(data), warning_ids(data)) == ("0:C4 2:E4", ["variant-reading"])


def test_signs_keep_a_da_capo_from_being_written_out():
    assert len(hmidi_bridge.read(kern("*>[A/,B/,A] *>A 2c =2 *>B 2d ==")).measures) == 2


@pytest.mark.parametrize("name", ["bach/bwv281.krn", "chopin/mazurka06-2.krn"])
def test_music21_finds_the_same_notes(name):
    path = music21.corpus.getWork(name)
    piece = hmidi_bridge.read(path)
    theirs = music21.converter.parseData(path.read_text("latin-1"), format="humdrum").flatten().notes
    assert {(piece.quarters(n.start), n.midi) for part in piece.parts for n in part.notes if not n.grace} == {
        (Fraction(n.offset), pitch.midi) for n in theirs if n.quarterLength for pitch in n.pitches
    }


@pytest.mark.parametrize(
    ("key", "label", "notes", "wanted"),
    [
        ("G", "V7b", "2d", "F# A C D"),
        ("G", "V65", "2d", "F# A C D"),
        ("G", "iic", "2d", "E A C"),
        ("E-", "V7d/V", "2d", "Eb F A C"),
        ("G", "-VI", "2d", "Eb G Bb"),
        ("G", "IVm7", "2d", "C E G Bb"),
        ("G", "viioD7", "2d", "F# A C Eb"),
        ("G", "viio7", "2f#", "F# A C E"),
        ("G", "viio7", "2f#&2e-", "F# A C Eb"),
        ("a", "iio7b", "2d", "D F A B"),
        ("a", "-VII", "2d", "G B D"),
        ("a", "VII", "2g&2b", "G B D"),
        ("a", "V/-VII", "2d", "D F# A"),
        ("a", "Vm9", "2d", "E G# B D F"),
        ("a", "Nb", "2d", "D F Bb"),
        ("a", "Gn", "2f", "F A C D#"),
        ("a", "(iv)[ii/III]", "2d", "D F A"),
    ],
)
def test_harm(key, label, notes, wanted):
    data = kern(f"*,*{key}: {notes},{label}", "kern harm")
    ((bass, pitches),) = harmony(data, "bass", "pitches")
    assert (bass, set(pitches.split()), warning_ids(data)) == (wanted.split()[0], set(wanted.split()), [])


def test_harm_follows_its_keys_and_needs_no_notes():
    data = kern("*,*D: 4,I 4,V =,= *,*b: 4,V 4,r", "recip harm")
    assert harmony(data, "onset", "key", "root") == [
        ("0", "D", "D"),
        ("1", "D", "A"),
        ("2", "b", "F#"),
        ("3", "b", ""),
    ]


def test_mxhm():
    data = kern("4c,B-&minor-seventh/F 4d,G&dominant =,= 8e,E-:maj7/3 8e,. 4f,C&none", "kern mxhm")
    assert harmony(data, "onset", "symbol") == [
        ("0", "Bbm7/F"),
        ("1", "G7"),
        ("2", "Ebmaj7/G"),
        ("3", "N.C."),
    ]


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (kern("*,*C: 2c,Tr", "kern harm"), "unparsed-label"),
        (kern("2c,I", "kern harm"), "assumed-key"),
        (kern("2c,C&major .,G&major", "kern mxhm"), "labels-spread"),
        (kern("2c,6", "kern fb"), "harm-spine"),
        (kern("4c,2e =,= 2d,2f", "kern kern"), "uneven-voices"),
        (kern("2c d"), "unread-sign"),
        (kern("*>[A/,B] *>A 2c"), "unread-line"),
        (kern("2c") + b"\n" + kern("2d"), "several-tunes"),
    ],
)
def test_what_is_guessed_or_not_read_is_a_warning(data, warning):
    assert warning_ids(data) == [warning]


def test_errors_name_the_line():
    with pytest.raises(InputError, match="line 3: there are 2 spines, but the line has 1"):
        hmidi_bridge.read(kern("2c", "kern kern"))
    with pytest.raises(InputError, match=r"no \*\*kern or \*\*recip spine"):
        hmidi_bridge.read(kern("I", "harm"))


def test_an_ornaments_letter_gives_its_interval():
    notes = hmidi_bridge.read(kern("4cT 4cw")).parts[0].notes
    assert [note.ornament for note in notes] == [("trill", 2, 0), ("mordent", 0, 1)]
