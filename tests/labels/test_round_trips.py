"""Any chord, written in any dialect and through any format, comes back with the same tones."""

import random
import re

import pytest
from lxml import etree

import hmidi_bridge
from charts import chart, chords, named
from hmidi_bridge import Chord, Pitch
from hmidi_bridge.errors import Log
from hmidi_bridge.formats.musicxml.harmony_writer import symbol_element
from hmidi_bridge.labels.dialects import styled_symbol
from hmidi_bridge.labels.kinds import kinds
from hmidi_bridge.labels.symbols import symbol_for
from hmidi_bridge.model.chord import parse_tones, stacked
from hmidi_bridge.report.engraver import engraved_pages
from hmidi_bridge.storage.signs import plain_signs
from scores import bar, mei, score

STYLES = ("english", "german", "solfege", "harte")
COUNT = 24


def random_chords(seed):
    chance = random.Random(seed)
    for _ in range(COUNT):
        tones = {*chance.choice(list(kinds().values())).tones}
        tones |= set(chance.sample(parse_tones("b9 9 #9 11 #11 b13 13"), chance.choice((0, 0, 1, 2))))
        if len(tones) > 3 and chance.random() < 0.2:
            tones.remove(chance.choice(sorted(tones)[1:]))
        root, bass = (Pitch.from_fifths(chance.randint(-6, 9)) for _ in range(2))
        yield Chord(root, stacked(tones), chance.choice((root, bass)))


def brazilian(symbol):
    symbol = re.sub(
        r"(?<=[0-9])([b#])(5|9|11|13)", lambda m: f"({m[2]}{'+' if m[1] == '#' else '-'})", symbol
    )
    symbol = re.sub(r"^([A-G][#b]*m?)9", r"\g<1>7(9)", symbol)
    return re.sub(r"^([A-G][#b]*)dim(?=$|/)", r"\1m5-", re.sub("[Mm]aj7", "7M", symbol))


def typed(chord, dialect):
    symbol = symbol_for(chord)
    if dialect == "lower-case-minor":
        return re.sub(r"^([A-G])([#b]*)m(?![aM])", lambda m: m[1].lower() + m[2], symbol)
    return brazilian(symbol) if dialect == "brazilian" else styled_symbol(symbol, dialect)


def sounds(found):
    return [(set(chord.pitches), chord.bass) for chord in found]


@pytest.mark.parametrize("dialect", [*STYLES, "brazilian", "lower-case-minor"])
@pytest.mark.parametrize("seed", range(4))
def test_typed_in_a_dialect(dialect, seed):
    wanted = list(random_chords(seed))
    piece = chart(" ".join(typed(chord, dialect) for chord in wanted), dialect=dialect)
    assert sounds(section.chord for section in piece.sections) == sounds(wanted)


def written(piece, format, **options):
    if format == "musicxml":
        return hmidi_bridge.embed(
            score("|".join(["r:4"] * len(piece.measures))), piece, warnings=[], **options
        )
    if format == "mei":
        return hmidi_bridge.embed(mei(bar("<mRest/>") * len(piece.measures)), piece, warnings=[], **options)
    return hmidi_bridge.write(piece, format=format, warnings=[], **options)


@pytest.mark.parametrize("format", ["musicxml", "mei", "midi", "tsv", "csv", "json", "lab"])
@pytest.mark.parametrize("style", STYLES)
def test_written_in_a_style_and_read_with_no_option(style, format):
    for seed in range(3):
        wanted = list(random_chords(f"{style} {format} {seed}"))
        piece = chart(" ".join(map(symbol_for, wanted)), dialect="english")
        back = hmidi_bridge.read(written(piece, format, symbols=style, markers=True), format=format)
        assert sounds(section.chord for section in back.sections) == sounds(wanted)


@pytest.mark.parametrize("format", ["musicxml", "mei", "tsv"])
@pytest.mark.parametrize(
    ("style", "symbols"), [("german", "F Bb C7"), ("solfege", "C C7 C9"), ("harte", "G7 N.C. D5")]
)
def test_a_style_that_leaves_no_clue_reads_back(style, symbols, format):
    back = hmidi_bridge.read(written(chart(symbols), format, symbols=style))
    assert chords(back) == named(symbols)


@pytest.mark.parametrize("format", ["musicxml", "mei", "tsv", "midi"])
@pytest.mark.parametrize(
    ("labels", "dialect"),
    [
        ("Imaj7 I7 IIm7 I6 IV/V", "auto"),
        ("I7 I6 IV7 V9", "jazz"),
        ("C07 F", "diminished-0"),
        ("I VI IIb V7", "capitals"),
        ("I7 IVM7 I6 bVII7", "roman"),
        ("1 b7 4 5/7", "auto"),
        ("I ii6 V4-3 V- I", "auto"),
    ],
)
def test_labels_of_any_style_read_back_with_no_option(labels, dialect, format):
    piece = chart(labels, dialect=dialect)
    assert chords(hmidi_bridge.read(written(piece, format))) == chords(piece)


@pytest.mark.parametrize(("style", "shown"), [("german", "Fism7/B"), ("solfege", "Fa♯m7/Si♭")])
def test_the_viewer_engraves_a_styles_names(style, shown):
    element = etree.tostring(symbol_element("F#m7/Bb", style), encoding="unicode").replace(" ", "_")
    data = score(f"{element} C4:4")
    (page,) = engraved_pages(data, hmidi_bridge.read(data), Log())
    text = "".join("".join(page.find(".//g[@class='harm']").itertext()).split())
    assert plain_signs(text.translate({0xEA64: "b", 0xEA66: "#"})) == plain_signs(shown)
