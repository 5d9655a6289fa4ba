"""ABC, against its standard 2.1."""

import music21
import pytest

import hmidi_bridge
from hmidi_bridge import InputError
from hmidi_bridge.errors import Log
from hmidi_bridge.formats.abc import as_musicxml
from hmidi_bridge.options import Options
from sheets import heard
from support import harmony, midi_notes, schema_errors, warning_ids


def abc(music, key="C", header=""):
    return f"X:1\nM:2/4\nL:1/4\n{header}K:{key}\n{music}\n".encode()


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        ("G|C2|D:|E|F2|", "0:G4 1:C4 3:D4 4:G4 5:C4 7:D4 8:E4 9:F4"),
        ("G|:C2|D::E|F:|", "0:G4 1:C4 3:D4 4:C4 6:D4 7:E4 8:F4 9:E4 10:F4"),
        ("|:C2|1 D2:|2 E2|F2|", "0:C4 2:D4 4:C4 6:E4 8:F4"),
        ("C2||[1 D2|E2:|[2 F2:|", "0:C4 2:D4 4:E4 6:C4 8:F4"),
        ("|:C2|1,3 D2:|2 E2:|4 F2|", "0:C4 2:D4 4:C4 6:E4 8:C4 10:D4 12:C4 14:F4"),
        ("|::C2::|D2|]", "0:C4 2:C4 4:C4 6:D4"),
        ("|:C2||D2:|E2:|", "0:C4 2:D4 4:C4 6:D4 8:E4 10:E4"),
        ('C2!fine!|D2"D.C."|]', "0:C4 2:D4 4:C4"),
        ("C2|SD2|OE2!D.S.alcoda!||OF2|", "0:C4 2:D4 4:E4 6:D4 8:F4"),
        ("^F/F/f/=F/|F2|", "0:F#4 1/2:F#4 1:F#5 3/2:F4 2:F4"),
        ("%%propagate-accidentals octave\n_B b|", "0:Bb4 1:B5"),
        ("^F2-|F F|", "0:F#4 3:F4"),
        ("[CE]-[CE]|[C/2-E/2]2 [CG]|+DF+2|", "0:C4 0:E4 2:C4 2:E4 3:G4 4:D4 4:F4"),
        ("C-D|", "0:C4 1:D4"),
        ("(3C/D/E/ (3:2:2F G/|C>D|E<<F|", "0:C4 1/3:D4 2/3:E4 1:F4 5/3:G4 2:C4 7/2:D4 4:E4 17/4:F4"),
        ("[M:6/8][L:1/8](2CD (5EFGAB|", "0:C4 3/4:D4 3/2:E4 9/5:F4 21/10:G4 12/5:A4 27/10:B4"),
        ("F2|[K:G]F2|\nK:Bb\nM:3/4\nB3|E3|", "0:F4 2:F#4 4:Bb4 7:Eb4"),
        ("C2|Z2|x2|D2|", "0:C4 8:D4"),
        ("C D & E2|F2|", "0:C4 0:E4 1:D4 2:F4"),
        ("V:1\nC2|\nV:2 octave=-1\nE2|\n[V:1]D2|\n[V:2]F2|", "0:E3 0:C4 2:F3 2:D4"),
        ("HC +fermata+D|!p!.E uF!|\\\n% G\nG2| % A\nw:a b c d e", "0:C4 1:D4 2:E4 3:F4 4:G4"),
        ("C2|\n\nA fine tune.\nD2|", "0:C4 2:D4"),
    ],
)
def test_notes_and_their_order(music, wanted):
    assert (heard(abc(music)), warning_ids(abc(music))) == (wanted, [])
    assert schema_errors(as_musicxml(abc(music), Log())) == []


@pytest.mark.parametrize(
    ("key", "wanted"),
    [
        ("Ddor", "F4 B4"),
        ("G Minor", "F4 Bb4"),
        ("F#m", "F#4 B4"),
        ("Hp", "F#4 B4"),
        ("none", "F4 B4"),
        ("D exp _b", "F4 Bb4"),
        ("D =f", "F4 B4"),
        ("G clef=bass", "F#4 B4"),
        ("bass", "F4 B4"),
        ("C treble-8", "F3 B3"),
        ("C transpose=-2", "Eb4 A4"),
    ],
)
def test_keys_and_clefs(key, wanted):
    assert (heard(abc("FB|", key)), warning_ids(abc("FB|", key))) == ("0:{} 1:{}".format(*wanted.split()), [])


def test_the_header_orders_the_parts():
    data = abc('P:A\n"C"C2:|\nP:B\nK:G\n"D"F2|', header="P:(BA)2\n")
    assert heard(data) == "0:F#4 2:C4 4:C4 6:F#4 8:C4 10:C4"
    assert (harmony(data, "root"), warning_ids(data)) == (list("DCDC"), [])


@pytest.mark.parametrize(
    ("music", "wanted"),
    [
        ('"Bb"B "Bb7"z|"Cm7b5/Gb"c "N.C."A|', "0:Bb 1:Bb 2:C 3:"),
        ('"^slowly""G"G "3"A|"D7"|A "Fine"B|', "0:G 2:D"),
        ('"H7"B2|"B"_B2|', "0:B 2:Bb"),
        ('"Em;G"G "A"(3A/B/c/|"D"{e}[df]2|', "0:E 1:A 2:D"),
        ('GA|B2|\ns:"G" | "Em"', "0:G 2:E"),
        ('GA|B2|\ns:"G" *\n+:"Em"', "0:G 2:E"),
        ('"f"G A|B2|', ""),
    ],
)
def test_chord_symbols(music, wanted):
    assert " ".join(map(":".join, harmony(abc(music), "onset", "root"))) == wanted


def test_chords_become_real_ones_in_musicxml():
    data = as_musicxml(abc('"Bb7/D"B "C7#9"c|"N.C."A2|'), Log())
    found = music21.converter.parseData(data.decode()).flatten().getElementsByClass("ChordSymbol")
    assert ([pitch.name for pitch in found[0].pitches], found[1].root().name) == (["D", "F", "A-", "B-"], "C")
    assert (harmony(data, "symbol"), schema_errors(data)) == (["Bb7/D", "C7#9", "N.C."], [])
    assert harmony(as_musicxml(abc('"B"_B2|'), Log(), Options(dialect="german")), "root") == ["Bb"]


def test_both_halves_of_a_split_measure_have_one_number():
    assert [m.number for m in hmidi_bridge.read(abc("G|C2|D:|E|F2|")).measures] == list("01223")
    assert [m.length for m in hmidi_bridge.read(abc("CDEFG")).measures] == [960, 960, 480]


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (abc('"G"G2|"Gx?"A2|'), "unparsed-label"),
        (abc("C2|D2||E2:|"), "repeat-without-start"),
        (abc('"H7"B2|"B"_B2|'), "chords-restated"),
        (abc("C @ D|"), "unread-sign"),
        (abc("^/C2|"), "microtone"),
        (abc("C2|", "H"), "unread-line"),
        (abc("C2|", header="m:~n=n/n/\n"), "unread-line"),
        (abc("P:A\nC2|", header="P:AB\n"), "unread-line"),
        (abc("V:1\nC2|D2|\nV:2\nC|D2|"), "uneven-voices"),
        (abc("C2|") * 2, "several-tunes"),
    ],
)
def test_what_is_guessed_or_not_read_is_a_warning(data, warning):
    assert warning_ids(data) == [warning]


@pytest.mark.parametrize(
    ("music", "cause"), [("C/0|", "line 5: '/0'"), ("L:x", "line 5: 'x'"), ("", "no notes")]
)
def test_errors_name_the_line(music, cause):
    with pytest.raises(InputError, match=cause):
        hmidi_bridge.read(abc(music))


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
