"""Tables, JSON, RomanText and the Šukola-Ferková text."""

import csv
import io
from dataclasses import replace
from fractions import Fraction

import music21
import pytest
from hypothesis import given, settings

import hmidi_bridge
from hmidi_bridge import InputError, embed, read, strip, write
from scores import score
from strategies import scores
from support import (
    ST_ANNE,
    SUSANNA,
    agreement,
    harmony,
    run_cli,
    shared,
    to_midi,
    warning_ids,
    without_labels,
)

TRIPLETS = score("[C] {C:_I} C4:1/3 [G7/B] D4:11/3 | [F#m7b5] E4:3/2 {a:_viiø7} F4:5/2")
CORE = ("mc", "offset", "duration", "key", "numeral", "root", "bass", "pitches", "function")


def test_the_table_has_the_agreed_columns():
    header, first = run_cli("dump", SUSANNA, "--format", "tsv").out.splitlines()[:2]
    assert header.split("\t") == [
        "mc",
        "measure",
        "offset",
        "onset",
        "duration",
        "symbol",
        "key",
        "numeral",
        "root",
        "bass",
        "pitches",
        "function",
        "cadence",
    ]
    assert first == "2\t1\t0\t1\t4\tF\tF\tI\tF\tF\tF A C\tT\t"


@pytest.mark.parametrize("format", ["tsv", "csv", "json"])
@given(data=scores())
@settings(max_examples=40)
def test_any_analysis_comes_back_into_its_score_and_its_midi_file(format, data):
    if harmony(data):
        analysis = write(read(data), format=format)
        assert harmony(embed(without_labels(data), analysis, warnings=[]), *CORE) == harmony(data, *CORE)
        played = to_midi(data)
        assert harmony(
            embed(strip(played), write(read(played), format=format), warnings=[]), "onset", "pitches", "key"
        ) == harmony(played, "onset", "pitches", "key")


@given(scores())
@settings(max_examples=25)
def test_json_holds_the_whole_piece(data):
    piece = replace(read(data), warnings=[])
    assert read(write(piece, format="json")) == piece


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_table_that_a_spreadsheet_saved_again(delimiter, encoding):
    rows = harmony(TRIPLETS)
    for row in rows:
        for name in ("offset", "onset", "duration"):
            row[name] = f"{float(Fraction(row[name])):.4g}".replace(".", "," if delimiter == ";" else ".")
    text = io.StringIO()
    writer = csv.DictWriter(text, [*rows[0], ""], delimiter=delimiter)
    writer.writeheader()
    writer.writerows([*rows, {}])
    assert harmony(embed(without_labels(TRIPLETS), text.getvalue().encode(encoding), warnings=[])) == harmony(
        TRIPLETS
    )


def test_a_stray_byte_does_not_spoil_the_rest():
    text = "Title: Dvořák, Wächter ".encode() + b"\xe9\nm1 C: vii\xc3\xb87"
    assert (read(text).title, harmony(text, "numeral")) == ("Dvořák, Wächter é", ["viiø7"])


def test_a_table_typed_by_hand():
    table = "My chords;;\n\nMeasure;Offset;Symbol\n1E+00;0;F\n２;2;Ｄ-7\n".encode()
    assert harmony(embed(without_labels(SUSANNA.read_bytes()), table), "measure", "offset", "pitches") == [
        ("1", "0", "F A C"),
        ("2", "2", "D F A C"),
    ]


def test_an_edited_symbol_wins_over_the_old_pitches():
    table = write(read(score("[C] C4:4")), format="tsv").replace(b"\tC\tC\tI", b"\tAm\tC\tI")
    assert (harmony(table, "pitches", "numeral"), warning_ids(table)) == (
        [("A C E", "vi")],
        ["conflicting-columns"],
    )


def test_a_fraction_that_became_a_date_is_named():
    with pytest.raises(InputError, match=r"line 2: offset is '03-Feb'.*date"):
        read(b"mc,offset,symbol\n1,03-Feb,C\n")


@pytest.mark.parametrize("format", ["tsv", "csv"])
def test_no_cell_opens_as_a_formula(format):
    table = write(read(score("[=1+1] C4:2 {&#64;SUM(A1)} C4:2")), format=format)
    assert b"'=1+1" in table
    assert b"'@SUM(A1)" in table
    assert harmony(table, "symbol", "numeral") == [("=1+1", ""), ("", "@SUM(A1)")]


@pytest.mark.parametrize("name", ["turca", "haydn"])
def test_sukola_text_comes_back(name):
    text = shared(f"data/sukola/{name}.txt")
    result = write(
        read(embed(shared(f"data/sukola/{name}.mid"), text, strict=True)), format="sukola", strict=True
    )
    assert [line.rsplit(":", 1)[0] for line in result.decode().splitlines()] == [
        line.rsplit(":", 1)[0] for line in text.read_text().splitlines()
    ]


def test_sukola_fields():
    text = b"3:1.75: H MINOR_SEVENTH:TERZQUART(3,4):Bb DUR:D  (V-):[T (I), II, D (V), T (I)]:C:\\a.mid\n"
    assert harmony(text, "mc", "duration", "symbol", "key", "function", "cadence") == [
        ("3", "7/4", "Bm7/F#", "Bb", "D", "T-II-D-T")
    ]
    assert b":D (V-):[T (I), II, D (V), T (I)]:" in write(read(text), format="sukola")
    with pytest.raises(InputError, match="line 2: 'C MAJOR' is not"):
        read(text + b"4:1: C MAJOR:null:null:null:null:a.mid")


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
