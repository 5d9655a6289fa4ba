import pytest
from hypothesis import given

from hmidi_bridge.labels.symbols import parse_symbol, symbol_for, transposed_symbol
from strategies import chords


@pytest.mark.parametrize(
    ("texts", "pitches"),
    [
        ("Bb B♭ B𝄬 Bbmaj BbM (Bb)", "Bb D F"),
        ("C-7 Cm7 Cmi7 CMI7 Cmin7 C−7 c7", "C Eb G Bb"),
        ("CΔ7 CΔ Cmaj7 CM7 C^7 C△7 Cma7", "C E G B"),
        ("Cø Cø7 Cm7b5 Cm7(♭5) C-7-5", "C Eb Gb Bb"),
        ("H7 B7 B⁷", "B D# F# A"),
        ("C6/9 C69 C6add9", "C E G A D"),
        ("C°7 Co7 Cdim7", "C Eb Gb Bbb"),
        ("C+7 C7#5 C7(#5) Caug7 C7+5", "C E G# Bb"),
        ("C7sus C7sus4", "C F G Bb"),
        ("F#7b9 Fis7b9 F♯7(b9)", "F# A# C# E G"),
        ("C/9 Cadd9 C(9)", "C E G D"),
        ("C7dim5 C7-5 C7(5-) C7o5", "C E Gb Bb"),
        ("Cdom CMm7 С7 C7/", "C E G Bb"),
        ("Bm-5 Bm5- B° BO Bᵈⁱᵐ", "B D F"),
        ("C-major C-Dur C\\E ConE", "C E G"),
        ("Asus2", "A B E"),
        ("D|C", "C E G D F# A"),
    ],
)
def test_symbols_as_people_type_them(texts, pitches):
    assert {text: " ".join(map(str, parse_symbol(text).pitches)) for text in texts.split()} == dict.fromkeys(
        texts.split(), pitches
    )


def test_a_minor_chord_with_a_major_seventh_in_a_fake_book():
    assert symbol_for(parse_symbol("B𝄬MI(MA 7)")) == "BbmMaj7"


@pytest.mark.parametrize("text", ["", "Fine", "D.C.", "Allegro", "Chorus", "X7", "7"])
def test_words_are_no_chords(text):
    assert parse_symbol(text) is None


@given(chords)
def test_a_printed_symbol_reads_back(chord):
    assert parse_symbol(symbol_for(chord)) == chord


def test_transposing_keeps_the_style():
    assert transposed_symbol("DΔ7/F#", -2) == "CΔ7/E"
