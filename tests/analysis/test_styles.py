"""Pop and jazz: the choice of style, the names of chords, bands and bare tunes."""

import runpy

import pytest

from hmidi_bridge import UsageError, analyze, read, strip, write
from scores import score
from support import ROOT, ST_ANNE, SUSANNA, harmony, run_cli, to_midi, without_labels

EVALUATE = runpy.run_path(str(ROOT / "tools/evaluate.py"))


def chart(symbols):
    return score(" | ".join(f"[{symbol}] r:4" for symbol in symbols.split()), mode="")


@pytest.mark.parametrize(
    ("symbols", "numerals"),
    [
        ("C Fsus2 Gsus4 G C", "I IVsus2 Vsus4 V I"),
        ("C Am7 Dm7 G7sus4 C", "I vi7 ii7 V7sus4 I"),
        ("Cadd9 Am7 Fadd9 G C6", "Iadd9 vi7 IVadd9 V Iadd6"),
        ("Dm9 G9 Cmaj9 Am7 Dm7 G7b9 Cmaj7 G13 C6", "ii9 V9 IM9 vi7 ii7 V7b9 IM7 V13 Iadd6"),
        ("C G/B Am F F/G C", "I V6 vi IV IV I"),
        ("C F G C Ab Bb C C", "I IV V I bVI bVII I"),
        ("C5 G5 A5 F5 C5", "Ino3 Vno3 vino3 IVno3 Ino3"),
    ],
)
def test_a_bands_chords_are_named_as_on_its_chart(symbols, numerals):
    result = analyze(EVALUATE["plain_midi"](EVALUATE["band"](read(chart(symbols)))))
    assert result.analyst.endswith("pop style")
    assert harmony(result, "symbol") == symbols.removesuffix(" C" * symbols.endswith("C C")).split()
    assert (harmony(result, "numeral"), len(set(harmony(result, "key")))) == (numerals.split(), 1)
    for format in ("musicxml", "mei", "romantext"):
        again = read(write(result, format=format, warnings=[]))
        assert [s.chord.pitch_classes for s in again.sections] == [
            s.chord.pitch_classes for s in result.sections
        ]


def test_the_tonic_of_a_blues_is_no_applied_chord():
    result = analyze(chart("E7 A7 E7 E7 A7 A7 E7 E7 B7 A7 E7 E7"))
    assert set(harmony(result, "symbol", "numeral")) == {("E7", "Ib7"), ("A7", "IVb7"), ("B7", "V7")}


def test_a_bare_tune_gets_a_guitarists_chords():
    result = analyze(SUSANNA, replace=True)
    assert {result.beat(section.start) for section in result.sections[1:]} <= {1, 3}
    assert {"F", "Bb"} <= set(harmony(result, "symbol")) <= {"F", "Bb", "C", "C7", "Dm", "Gm"}
    assert (set(harmony(result, "key")), harmony(result, "symbol")[-1]) == ({"F"}, "F")


def test_the_style_comes_from_the_music_and_is_told(saved):
    hymn = saved("pop-song.mid", strip(to_midi(ST_ANNE)))
    song = saved(
        "sonata.musicxml",
        without_labels(write(EVALUATE["band"](read(SUSANNA)), format="musicxml", warnings=[])),
    )
    for path, style in ((hymn, "classical"), (song, "pop")):
        assert f"{path}: analysed in the {style} style" in run_cli("analyze", path, "--format", "tsv").err
    assert "pop style" in run_cli("analyze", hymn, "--style", "pop", "--format", "text").out
    assert run_cli("analyze", hymn, "-q").err == ""
    with pytest.raises(UsageError, match="auto, classical or pop"):
        analyze(hymn, style="jazz")


def test_the_classical_style_has_suspensions_and_no_suspended_chords():
    source = score("C3+G3+E4+C5:4 | F3+A3+F4+C5:4 | G2+G3+D4+C5:4 | G2+G3+D4+B4:4 | C3+G3+E4+C5:4")
    named = [harmony(analyze(source, style=style), "symbol") for style in ("pop", "classical")]
    assert named[0] == ["C", "F", "Gsus4", "G", "C"]
    assert not any("sus" in symbol for symbol in named[1])
