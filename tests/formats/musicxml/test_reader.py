import base64
import io
import re
import zipfile
from fractions import Fraction

import pytest
import verovio
from lxml import etree

import hmidi_bridge
from scores import score
from support import (
    ST_ANNE,
    SUSANNA,
    agreement,
    harmony,
    midi_notes,
    run_cli,
    shared,
    shared_files,
    to_midi,
    warning_ids,
)

C = "<root><root-step>C</root-step></root>"


def degree(value, alter, kind):
    return f"<degree><degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter><degree-type>{kind}</degree-type></degree>"


def numeral(root, kind, more=""):
    return f"<numeral><numeral-root>{root}</numeral-root>{more}</numeral><kind>{kind}</kind>"


def with_harmony(inside, **more):
    return score("X C4:4".replace("X", "<harmony/>"), **more).replace(
        b"<harmony/>", f"<harmony>{inside}</harmony>".encode()
    )


@pytest.mark.parametrize(
    ("inside", "pitches", "bass"),
    [
        (f'{C}<kind text="">major</kind>', "C E G", "C"),
        (f"{C}<kind>augmented-seventh</kind>", "C E G# Bb", "C"),
        (f"{C}<kind>dominant</kind><inversion>3</inversion>", "C E G Bb", "Bb"),
        (f"{C}<kind>min7</kind><bass><bass-step>F</bass-step></bass>", "C Eb G Bb", "F"),
        (f"{C}<kind>suspended-fourth-seventh</kind>", "C F G Bb", "C"),
        (f"{C}<kind>minor-seventh</kind>{degree(5, '-1.0', 'add')}", "C Eb Gb Bb", "C"),
        (f"{C}<kind>major</kind>{degree(7, 0, 'add')}{degree(5, 0, 'subtract')}", "C E Bb", "C"),
        (f"{C}<kind>dominant-ninth</kind>{degree(9, -1, 'alter')}", "C E G Bb Db", "C"),
        (f'{C}<kind text="m9"/>', "C Eb G Bb D", "C"),
        (
            f"<root><root-step>D</root-step></root><kind>major</kind>{C}<kind>major</kind>",
            "C E G D F# A",
            "C",
        ),
        ('<root><root-step text="">C</root-step></root><kind text="V65/V">none</kind>', "D F# A C", "F#"),
        ('<function>V65/V</function><kind text="">none</kind>', "D F# A C", "F#"),
        (
            "<function>V</function><kind>dominant</kind><function>ii</function><kind>minor</kind>",
            "A C# E G",
            "A",
        ),
        (numeral(5, "dominant") + "<inversion>1</inversion>" + numeral(5, "major"), "D F# A C", "F#"),
        (numeral(6, "major", "<numeral-alter>-1</numeral-alter>"), "Ab C Eb", "Ab"),
        (
            numeral(
                1,
                "minor",
                "<numeral-key><numeral-fifths>2</numeral-fifths><numeral-mode>minor</numeral-mode></numeral-key>",
            ),
            "B D F#",
            "B",
        ),
        ('<numeral><numeral-root text="ii65">2</numeral-root></numeral><kind>none</kind>', "D F A C", "F"),
        ('<root><root-step text="">C</root-step></root><kind text="N.C.">none</kind>', "", ""),
    ],
)
def test_harmony_in_every_shape(inside, pitches, bass):
    assert harmony(with_harmony(inside), "pitches", "bass") == [(pitches, bass)]
    assert warning_ids(with_harmony(inside)) == []


def test_a_transposing_part_comes_out_at_concert_pitch():
    source = score("[DΔ7/F#] {I6} D5:4", fifths=2, transpose=(-1, -2))
    assert harmony(source, "symbol", "key", "function") == [("CΔ7/E", "C", "T")]
    assert midi_notes(to_midi(source)) == [(0, 4, 72, 0)]


def test_the_key_signature_and_mode_decide_where_no_key_is_named():
    assert harmony(score("{V} G4:4", fifths=-3, mode="minor"), "key", "root") == [("c", "G")]
    assert harmony(score("{i} C4:2 {V} G4:2", fifths=-3, mode=""), "key") == ["c", "c"]


def test_labels_on_one_beat(saved):
    same = score("[G7] [G7] G4:4", "[G7] {V7} G3:4")
    assert (harmony(same, "symbol", "numeral"), warning_ids(same)) == ([("G7", "V7")], [])
    different = saved("two.musicxml", score("[G] G4:4", "[Em] G3:4"))
    assert "--part chooses" in run_cli("dump", different).err
    assert harmony(hmidi_bridge.read(different, part="Part 2"), "symbol") == ["Em"]
    assert run_cli("dump", different, "--part", "Oboe").status == 1


def test_numerals_that_musescore_slid_back_are_spread_over_their_note():
    source = score("{I} {ii6} {V7} C4:4")
    assert harmony(source, "offset", "numeral") == [("0", "I"), ("2", "ii6"), ("3", "V7")]
    assert warning_ids(source) == ["labels-spread"]


def test_a_label_that_cannot_be_read_keeps_its_text(saved):
    path = saved("odd.musicxml", score("[C] C4:4 | D4:2 {what?} D4:2 | [%] E4:4"))
    assert "odd.musicxml: measure 2, beat 3: 'what?'" in run_cli("xml2hmidi", path).err
    assert harmony(path.with_suffix(".hmidi.mid"), "numeral", "root") == [
        ("I", "C"),
        ("what?", ""),
        ("I", "C"),
    ]


def test_figured_bass_is_kept():
    assert harmony(to_midi(shared("data/musicxml/suite/74a-FiguredBass.xml")), "figures")[1:3] == [
        "#1 b3 ♮5",
        "6",
    ]


def timewise(data):
    root = etree.fromstring(data)
    parts, root.tag = root.findall("part"), "score-timewise"
    for measures in zip(*map(list, parts), strict=True):
        outer = etree.SubElement(root, "measure", measures[0].attrib)
        for part, measure in zip(parts, measures, strict=True):
            etree.SubElement(outer, "part", part.attrib).extend(list(measure))
    for part in parts:
        root.remove(part)
    return etree.tostring(root)


def zipped(**members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name.replace("_", "."), data)
    return output.getvalue()


def declared(data, encoding):
    return data.decode().replace("UTF-8", encoding).replace("Croft", "Cröft").encode(encoding)


SAVED_AS = {
    "timewise": timewise,
    "bom": lambda data: b"\xef\xbb\xbf" + data,
    "utf-16": lambda data: declared(data, "utf-16"),
    "utf-16 still declared as utf-8": lambda data: data.decode().encode("utf-16"),
    "latin-1": lambda data: declared(data, "iso-8859-1"),
    "code page not declared": lambda data: data.replace(b"Croft", b"Cr\xf6ft"),
    "crlf": lambda data: data.replace(b"\n", b"\r\n"),
    "blank line first": lambda data: b"\n" + data,
    "doctype": lambda data: data.replace(b"?>", b'?><!DOCTYPE score-partwise SYSTEM "no-such-file.dtd">', 1),
    "prefix": lambda data: re.sub(rb"<(/?)(?=[a-z])", rb"<\1m:", data).replace(
        b' version="4.0"', b' xmlns:m="urn:m"'
    ),
    "comments": lambda data: data.replace(b"<step>", b"<!-- x --><step>"),
    "mxl without container": lambda data: zipped(cover_png=b"x", score_xml=data),
}


@pytest.mark.parametrize("how", SAVED_AS)
def test_files_as_people_have_them(how):
    data = SAVED_AS[how](ST_ANNE.read_bytes())
    assert harmony(data) == harmony(ST_ANNE)
    assert midi_notes(to_midi(data)) == midi_notes(to_midi(ST_ANNE))
    assert harmony(hmidi_bridge.embed(data, to_midi(ST_ANNE), warnings=[])) == harmony(ST_ANNE)


@pytest.mark.corpus
def test_every_shared_score_converts_and_mido_agrees_on_time(tmp_path):
    result = run_cli("xml2hmidi", shared("data/musicxml"), shared("data/analysis"), "-o", tmp_path, "--quiet")
    errors = [line for line in result.err.splitlines() if line.startswith("error")]
    assert [("32ad-Notations5" in line, "line 141" in line) for line in errors] == [(True, True)]
    assert run_cli("check", tmp_path, "--strict", "--quiet").status == 0
    results = sorted(tmp_path.iterdir())
    assert len(results) > 750
    for path in results[::15]:
        # With its records, a file is read as it was written and not as it is played.
        piece = hmidi_bridge.read(hmidi_bridge.strip(path))
        ours = sorted(
            (piece.quarters(n.start), piece.quarters(n.duration), n.midi)
            for part in piece.parts
            for n in part.notes
        )
        assert ours == [note[:3] for note in midi_notes(path.read_bytes())], path.name


def onsets(data):
    return {(round(start * 24), note) for start, _, note, _ in midi_notes(data)}


@pytest.mark.parametrize(
    "name",
    [
        "bach-chorale-002",
        "bach-prelude-09",
        "mozart-k545-3",
        "beethoven-quartet-op18-no3-3",
        "song-schubert-winterreise-d-911-22-muth",
    ],
)
def test_notes_agree_with_verovio(name):
    path = shared(f"data/analysis/dev/{name}.mxl")
    toolkit = verovio.toolkit()
    toolkit.setOptions({"expandNever": True})
    toolkit.loadFile(str(path))
    # Verovio plays ornaments, and takes a grace note's time from the main note.
    toolkit.loadData(re.sub(r"<(trill|mordent|turn|arpeg)\b[^>]*/>", "", toolkit.getMEI()))
    theirs, ours = onsets(base64.b64decode(toolkit.renderToMIDI())), onsets(to_midi(path, repeats=False))
    assert Fraction(len(ours & theirs), len(ours | theirs)) > 0.95


@pytest.mark.parametrize(
    "source",
    ["data/analysis/dev/bach-chorale-016.mxl", "data/musicxml/lead-sheets/asa-branca.musicxml", SUSANNA],
    ids=["chorale", "lead sheet", "sample"],
)
def test_notes_and_repeats_agree_with_musescore(musescore, tmp_path, source):
    path = shared(source) if isinstance(source, str) else source
    assert onsets(to_midi(path)) == onsets(musescore.convert(path, tmp_path / "theirs.mid").read_bytes())


@pytest.mark.parametrize("name", shared_files("data/musicxml/labelled", "*.mxl"))
def test_dcml_labels_agree_with_the_analysts_tables(name):
    path = shared(name)
    (table,) = shared("data/analysis").glob(f"*/{path.stem}.tsv")
    figures = agreement([(table, harmony(path))])
    assert figures["key"] >= 97
    assert figures["root"] >= 85


def test_every_notations_element_of_a_note_counts():
    apart = b"<notations><fermata/></notations><lyric><text>ah</text></lyric><notations/></note>"
    piece = hmidi_bridge.read(score("C4:4").replace(b"</note>", apart, 1))
    assert [note.fermata for note in piece.parts[0].notes] == [True]
