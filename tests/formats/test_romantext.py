import music21

import hmidi_bridge
from hmidi_bridge import embed, read, write
from support import (
    ST_ANNE,
    agreement,
    harmony,
    shared,
    warning_ids,
)

CORE = ("mc", "offset", "duration", "key", "numeral", "root", "bass", "pitches", "function")


def test_romantext_agrees_with_the_tables():
    pairs = []
    for path in sorted(shared("data/analysis").glob("*/*.rntxt")):
        piece = read(embed(path.with_suffix(".mxl"), path, warnings=[]))
        pairs.append((path.with_suffix(".tsv"), hmidi_bridge.table(piece)))
    figures = agreement(pairs)
    assert len(pairs) > 150
    assert min(figures["key"], figures["root"], figures["bass"]) > 98


def test_romantext_features():
    text = "Time Signature: 6/8\nm0 b2.66 g: V\nm1 i b1.66.5 ?? b2 III Bb: I ||\nm1var1 VI\nm2 = m1\nm4 V7"
    assert harmony(text.encode(), "measure", "offset", "key", "numeral")[:4] == [
        ("0", "0", "g", "V"),
        ("1", "0", "g", "i"),
        ("1", "5/4", "g", "??"),
        ("1", "3/2", "Bb", "I"),
    ]
    assert sorted(set(warning_ids(text.encode()))) == ["unparsed-label", "variant-reading"]


def test_music21_reads_our_romantext():
    text = write(read(ST_ANNE), format="romantext")
    numerals = (
        music21.converter.parse(text.decode(), format="romantext")
        .recurse()
        .getElementsByClass("RomanNumeral")
    )
    assert [n.bass().name for n in numerals if n.tie is None or n.tie.type == "start"] == harmony(
        ST_ANNE, "bass"
    )
    assert harmony(embed(ST_ANNE, text), *CORE) == harmony(ST_ANNE, *CORE)
