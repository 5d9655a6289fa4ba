"""The readers of scores fill the model with what is written, and agree."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from hmidi_bridge import Grace, InputError, Mark, Ornament, Syllable, Tremolo, read, write
from hmidi_bridge.playback.words import meanings
from mscx import fields, measure, mscx, tag, whole
from scores import bar, mei, score
from signed_scores import SIGNED, direction, lyric, ornament, signed, words
from support import harmony, midi_notes, to_midi

SIGNS = ("lyrics", "articulations", "ornament", "tremolo", "arpeggio", "glissando", "grace_style")


def marks(piece, owner):
    return sorted((piece.quarters(m.start), piece.quarters(m.end), *m[2:5]) for m in owner.marks)


@pytest.mark.parametrize("format", SIGNED)
def test_every_kind_of_sign(format):
    piece = read(SIGNED[format], strict=True)
    (part,) = piece.parts
    assert (part.notated, part.program, piece.unplayed, piece.unkept) == (True, 40, [], [])
    assert marks(piece, piece) == [
        (0, 0, "rehearsal", "A", 0),
        (0, 0, "tempo", "Allegro", 0),
        (4, 4, "swing", "8", 67),
        (8, 8, "barline", "double", 0),
        (12, 16, "gradual-tempo", "rit.", 75),
    ]
    assert marks(piece, part) == [
        (0, 0, "clef", "G2", 0),
        (0, 0, "dynamic", "p", 0),
        (0, 1, "slur", "", 0),
        (0, 4, "crescendo", "", 0),
        (0, 4, "pedal", "", 0),
        (4, 4, "dynamic", "f", 0),
        (4, 4, "instrument", "pizz.", 45),
        (6, 6, "instrument", "arco", 40),
        (8, 8, "clef", "C3", 0),
        (8, 8, "words", "dolce", 0),
        (12, 16, "octave", "", 1),
    ]
    assert [(n.midi, *filter(None, (getattr(n, name) for name in SIGNS))) for n in part.notes] == [
        (67, (Syllable("Hel", 1, True), Syllable("Good", 2))),
        (69, (Syllable("lo", 1, False, True),), ("staccato",)),
        (71, Ornament("trill", 2)),
        (67, ("accent",), "down"),
        (71, ("accent",), "down"),
        (74, Grace(8, False)),
        (72, Ornament("mordent")),
        (62, Tremolo(Fraction(1, 4))),
        (62, Tremolo(Fraction(1, 2), "first")),
        (69, Tremolo(Fraction(1, 2), "second")),
        (74, True),
        (79,),
    ]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("cresc. poco a poco", [("crescendo", "cresc. poco a poco", 0)]),
        ("cre - scen - do", [("crescendo", "cre - scen - do", 0)]),
        ("dim. e poco rit.", [("diminuendo", "dim.", 0), ("gradual-tempo", "poco rit.", 85)]),
        ("molto accel.", [("gradual-tempo", "molto accel.", 150)]),
        ("non riten.", [("words", "non riten.", 0)]),
        ("ritmico", [("words", "ritmico", 0)]),
        ("A tempo", [("tempo", "A tempo", 0)]),
        ("Allegro. (q = 120)", [("tempo", "Allegro.", 0)]),
        ("Swing 16ths", [("swing", "16", 67)]),
        ("Swing low", [("words", "Swing low", 0)]),
    ],
)
def test_words(text, meant):
    assert [mark[2:5] for mark in meanings(text)] == meant


def test_a_crescendo_in_words_leads_to_the_next_dynamic_or_as_far_as_its_dashes():
    forte, dashes = direction("<dynamics><f/></dynamics>"), '<dashes type="{}"/>'
    piece = read(
        score(
            f"{words('cresc.')} C4:4 | C4:4 | C4:2 {forte} C4:2 | "
            f"{words('dim.')} {direction(dashes.format('start'))} C4:3 {direction(dashes.format('stop'))} C4"
        )
    )
    assert [mark[:3] for mark in marks(piece, piece.parts[0]) if mark[2] != "dynamic"] == [
        (0, 10, "crescendo"),
        (12, 15, "diminuendo"),
    ]


def test_labels_and_jumps_are_neither_words_nor_syllables():
    chords = {"C": "C4+E4+G4", "Am7": "A3+C4+E4", "Dm7": "D4+F4+A4", "G7": "G3+B3+F4"}
    typed = " | ".join(f"{words(symbol)} {notes}:4" for symbol, notes in chords.items())
    piece = read(score(f"(: {words('3x')} {words('dolce')} {typed} :) | C4:4 {words('D.C.')}"))
    assert (harmony(piece, "symbol"), [m.text for m in piece.parts[0].marks]) == (list(chords), ["dolce"])
    sung = zip("CFG", ("I", "IV", "V7"), ("A", "ma", "zing"), strict=True)
    piece = read(score(" | ".join(signed(f"{n}4", 4, "", lyric(s) + lyric(r, 2)) for n, r, s in sung)))
    assert harmony(piece, "numeral") == ["I", "IV", "V7"]
    assert [[s.text for s in note.lyrics] for note in piece.parts[0].notes] == [["A"], ["ma"], ["zing"]]


def test_a_chord_among_the_syllables_leaves_the_word():
    piece = read(score(signed("C4", 2, "", lyric("[C]Twin")) + signed("G4", 2, "", lyric("[G7]kle"))))
    assert harmony(piece, "symbol") == ["C", "G7"]
    assert [note.lyrics[0].text for note in piece.parts[0].notes] == ["Twin", "kle"]


def test_what_is_neither_played_nor_held_is_named():
    signs = "<technical><fingering>2</fingering></technical>" + ornament("<schleifer/>")
    rest = f"<note><rest/><duration>24</duration>{lyric('hey')}</note>".replace(" ", "_")
    piece = read(score(signed("C4", 2, signs) + rest))
    assert (piece.unplayed, piece.unkept) == (["lyrics that have no note", "rare ornaments"], ["fingerings"])
    write(piece, format="midi", warnings=(told := []))
    assert [notice.id for notice in told] == ["signs-not-played"]


def test_a_chords_ornament_is_on_its_top_note_and_its_accidental_at_written_pitch():
    trill = ornament("<trill-mark/><accidental-mark>flat</accidental-mark>")
    piece = read(score(signed("D4", 4, trill) + signed("A4", 4, "", "<chord/>"), transpose=(-1, -2)))
    assert [note.ornament for note in piece.parts[0].notes] == [None, Ornament("trill", 1)]
    assert marks(piece, piece.parts[0]) == [(0, 0, "transposition", "", -2)]


def test_a_pedal_that_is_never_lifted_ends_with_the_next_or_with_its_measure():
    down = direction('<pedal type="start"/>')
    piece = read(score(f"{down} C4:4 | {down} D4:4" + " | C4:4" * 6))
    assert [mark[:2] for mark in marks(piece, piece.parts[0])] == [(0, 4), (4, 8)]


@pytest.mark.parametrize(("version", "kind"), [("3.01", "short-trill"), ("3.02", "mordent")])
def test_musescore_renamed_its_mordents(version, kind):
    data = mscx(
        [measure(whole("C4", inside=tag("Articulation", fields(subtype="ornamentMordent"))))], version=version
    )
    assert read(data).parts[0].notes[0].ornament.kind == kind


def test_an_ornament_that_musescore_does_not_play():
    piece = read(
        mscx([measure(whole("C4", inside=tag("Ornament", fields(subtype="ornamentTrill", play=0))))])
    )
    assert (piece.parts[0].notes[0].ornament, piece.unkept) == (None, ["muted ornaments"])


def test_mei_drum_keys_and_a_repeat_count():
    notes = '<note pnum="36" pname="f" oct="4" dur="2"/><note pnum="42" loc="9" dur="2"/>'
    data = mei(
        bar(notes, '<dir tstamp="4">3x</dir>', 'right="rptend"'), staves='<staffDef n="1" clef.shape="perc"/>'
    )
    assert [note[2:] for note in midi_notes(to_midi(data))] == [(36, 9), (42, 9)] * 3
    assert [mark.text for mark in read(data).parts[0].marks] == ["percussion"]


def test_mei_changes_instrument_and_transposition_in_a_staff_def():
    note = bar('<note pname="c" oct="5" dur="1"/>')
    change = '<staffDef n="1" trans.semi="-2" trans.diat="-1"><instrDef label="Clarinet" midi.instrnum="71"/></staffDef>'
    piece = read(
        mei(note + change + note, staves='<staffDef n="1"><instrDef midi.instrnum="73"/></staffDef>')
    )
    assert piece.parts[0].program == 73
    assert marks(piece, piece.parts[0]) == [
        (4, 4, "instrument", "Clarinet", 71),
        (4, 4, "transposition", "", -2),
    ]


def test_json_holds_the_signs():
    piece = replace(read(SIGNED["musicxml"]), unkept=["fingerings"], tempos_as_played=True)
    assert read(write(piece, format="json")) == piece


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"trill"', '"shake"', "kind of an ornament"),
        ('"1/4"', '"0"', "pace of a tremolo"),
        ('"staccato"', "3", "must be text"),
        ('"C3"', '"H9"', "text of a clef mark"),
        ('"value": 45', '"value": 128', "from 0 to 127"),
        ('"rehearsal"', '"pedal"', "a mark of the piece"),
        ('"verse": 2', '"verse": 0', "'verse'"),
    ],
)
def test_impossible_signs_in_json(old, new, cause):
    text = json.dumps(json.loads(write(read(SIGNED["musicxml"]), format="json")))
    with pytest.raises(InputError, match=cause):
        read(text.replace(old, new).encode())


def test_an_impossible_mark_from_a_program():
    piece = read(score("C4:4"))
    piece.parts[0].marks.append(Mark(480, 0, "pedal"))
    with pytest.raises(InputError, match="measure 1, beat 2: a pedal mark"):
        write(piece, format="midi")
