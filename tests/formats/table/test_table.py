import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given, settings

from hmidi_bridge import InputError, embed, read, strip, write
from scores import score
from strategies import scores
from support import (
    SUSANNA,
    harmony,
    run_cli,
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


@pytest.mark.parametrize("format", ["tsv", "csv"])
@pytest.mark.parametrize("number", ["1/0", "3/4", "(1", "C", "X1", "#", "%", "-"])
def test_our_table_reads_back_whatever_the_score_prints_as_a_number(format, number):
    piece = read(score("[F] C4:4").replace(b'<measure number="1"', f'<measure number="{number}"'.encode()))
    assert harmony(write(piece, format=format)) == harmony(piece)
