import re

import pytest

from charts import chart, chords, ids, named
from hmidi_bridge import UsageError
from hmidi_bridge.labels.dialect_tables import DIALECT_NAMES
from support import ROOT


@pytest.mark.parametrize(
    ("labels", "meant"),
    [
        ("Bes F B7 Fis", "Bb F B7 F#"),
        ("D h fis A7 cis7 Asus", "D Bm F#m A7 C#m7 Asus4"),
        ("RE SI- MI-7 LA7 SOL7+ MIb", "D Bm Em7 A7 Gmaj7 Eb"),
        ("do la fa sol7 lam", "C A F G7 Am"),
        ("Do7 Ré7 Fa#m7b5 Sol/Si /La Dom", "C7 D7 F#m7b5 G/B G/A Cm"),
        ("Do7 G7 C", "Ddim7 G7 C"),
        ("D°7", "Ddim7"),
        ("SIB MIB7 Fa~#m Re°", "Bb Eb7 F#m Ddim"),
        ("Ⅰ Ⅱm7 V/VII ⅶ⁰7 I6/9", "C Dm7 G/B Bdim7 C6/9"),
        ("g em c d7", "G Em C D7"),
        ("G e e7/9 eadd9 e6 e/G emaj7", "G Em Em9 Emadd9 Em6 Em/G EmMaj7"),
        ("D7M D9 D7(9) A7/4 F#m5- E7(9-) G5+", "Dmaj7 Dadd9 D9 A7sus4 F#dim E7b9 Gaug"),
        ("G7+ F#m7(5-) Em7+", "Gmaj7 F#m7b5 EmMaj7"),
        ("Gmaj7 D7+", "Gmaj7 Daug7"),
        ("D A:7 N B:min/b3 D/7 X", "D A7 N.C. Bm/D D/C#"),
        ("C#07 Bm7b5 E0", "C#dim7 Bm7b5 Edim"),
        ("C#o7 B07", "C#dim7 Bm7b5"),
        ("D N A", "D N.C. A"),
        ("D:1 4 5 b7", "D G A C"),
        ("1 5/7 6- 2m7 b7 b3 ♭6 57 4maj7", "C G/B Am Dm7 Bb Eb Ab G7 Fmaj7"),
        ("Imaj7 VI-7 I7 I6 IV/V V7/IIm subV7 I/3", "Cmaj7 Am7 C7 C6 F/G A7 Db7 C/E"),
        ("Im7 IVm7 bVII7 bIIImaj7 VIm7b5 V9", "Am7 Dm7 G7 Cmaj7 F#m7b5 E9"),
        ("I ii-7 bVII7 VI-", "C Dm7 Bb7 Am"),
        ("I IV7 V65 I6", "C Fmaj7 G7/B C/E"),
        ("I ii6 V- V~- V— I_ -", "C Dm/F G G G C C"),
        ("V4-3 ii7-6 I9-8 V6-5~4-3 V6/4-5/3 V8-7 V7~4-3 I5-6 ii7-5", "G Dm/F C G G G7 G7 C Dm7b5"),
        ("I6$ V4# V4@ ii6% iib Ic V7d V^6_5", "C/G G7/D G7/F Dm7/F Dm/F C/G G7/F G7/B"),
        ("V42[no3no5] viio6/ V43[b5] viio6/iv6", "G7(no3)(no5)/F Bdim/D G7b5/Db Edim/G"),
        ("E-:~I b-:~i fis:~i h-Moll:~V", "Eb Bbm F#m F#"),
        ("D;A % G / /F# -", "D A D A G G G/F# G/F#"),
        ("D;A G %% %%", "D A G D A G"),
        ("I;V % ii", "C G C G Dm"),
        ("F(D) Dm~(Bm) (Am)", "F Dm Am"),
        ("I&A: V PAC&I", "A E A"),
        ("C:~I vi&G:~ii V", "C Am D"),
    ],
)
def test_labels_that_show_their_dialect_need_no_warning(labels, meant):
    piece = chart(labels)
    assert (chords(piece), ids(piece)) == (named(meant), [])


@pytest.mark.parametrize("labels", ["Gm B H7", "Es B", "fis B7", "C-Dur B-Dur", "Es:~I B:~I"])
def test_b_among_german_names_is_b_flat(labels):
    piece = chart(labels)
    assert (chords(piece)[1][:2], ids(piece)) == ("Bb", ["german-note-names"])


@pytest.mark.parametrize(
    ("labels", "notes", "meant"),
    [
        ("Dm B", "D+F Bb+D", "Dm Bb"),
        ("C B7", "C+E D", "C B7"),
        ("Fis B", "F#+A# B+D#", "F# B"),
        ("G7+", "G+B+F#", "Gmaj7"),
        ("G7M D7+", "G D+A#+C", "Gmaj7 Daug7"),
        ("d g a7", "D+F# G+B A+C#", "D G A7"),
        ("I7 IV7 V7", "C+Bb F+Eb G+F", "C7 F7 G7"),
        ("I VI II V", "C+E A+C D+F G+B", "C Am Dm G"),
        ("I VI II V", "C+E A+C# D+F# G+B", "C A D G"),
        ("G(Bb) C(Eb)", "Bb+F Eb+Bb", "Bb Eb"),
        ("Do7", "D+F+Ab", "Ddim7"),
        ("C07", "C+Eb+A", "Cdim7"),
        ("C07", "C+Eb+Bb", "Cm7b5"),
        ("Do Sol", "D+F G", "C G"),
        ("C7M Eº", "C E+G+Db", "Cmaj7 Edim7"),
    ],
)
def test_the_notes_decide_what_the_labels_leave_open(labels, notes, meant):
    assert chords(chart(labels, notes)) == named(meant)


@pytest.mark.parametrize(
    "labels",
    [
        "F B C7",
        "Do Do7",
        "d g a7",
        "C Am f",
        "C7+ F",
        "C7M Bº",
        "I7 IV7",
        "I VI II V",
        "Imaj7 ii7 I6",
        "C07 F",
        "C-+7 F",
    ],
)
def test_an_ambiguity_names_the_options_that_settle_it(labels):
    guessed = chart(labels)
    (warning,) = guessed.warnings
    keeps, changes = re.search(r"--dialect (\S+) or (\S+)", warning.message).groups()
    kept, changed = chart(labels, dialect=keeps), chart(labels, dialect=changes)
    assert warning.id == "ambiguous-label"
    assert chords(guessed) == chords(kept) != chords(changed)
    assert ids(kept) == ids(changed) == []


def test_a_stated_dialect_outweighs_labels_and_notes():
    assert chords(chart("H B", "B+D# Bb+D", dialect="english")) == ["B", "B"]
    assert chords(chart("B I6", dialect="german,jazz")) == ["Bb", "C6"]
    with pytest.raises(UsageError, match="'klingon' is not a dialect"):
        chart("C", dialect="klingon")


def test_numerals_that_fit_another_key_are_read_there():
    piece = chart("I IV V I", "D+F#+A G+B+D A+C#+E D+F#+A")
    assert (chords(piece), ids(piece)) == (["D", "G", "A", "D"], ["guessed-key"])


def test_a_chord_in_brackets_gives_way_to_the_one_beside_it():
    piece = chart("(Am)&C")
    assert (chords(piece), ids(piece)) == (["C"], ["conflicting-labels"])


def test_the_dominant_function_is_no_chord_on_d():
    piece = chart("T S D7")
    assert (chords(piece), ids(piece)) == (["?"] * 3, ["unparsed-label"] * 3)


def test_bare_figures_are_no_nashville_numbers():
    assert [(s.chord, s.figures) for s in chart("6 64 7").sections] == [
        (None, "6"),
        (None, "6 4"),
        (None, "7"),
    ]


@pytest.mark.parametrize("labels", ["/E", "%", "Do Solo Re", "C65", "C7-6"])
def test_what_has_no_meaning_is_reported(labels):
    assert ids(chart(labels)) == ["unparsed-label"]


def test_the_manual_names_every_dialect():
    manual = (ROOT / "docs" / "labels.md").read_text(encoding="utf-8")
    assert [name for name in DIALECT_NAMES if f"`{name}`" not in manual] == []
