"""The way back: harmony from MIDI into MusicXML."""

import io
import json
import os
import subprocess
import zipfile
from dataclasses import replace

import pytest
import verovio
from hypothesis import given, settings
from lxml import etree

import hmidi_bridge
from hmidi_bridge import MismatchError, embed
from hmidi_bridge.model.note import join_ties
from hmidi_bridge.model.timeline import rescaled
from scores import score
from strategies import scores
from support import (
    ROOT,
    SHARED,
    ST_ANNE,
    SUSANNA,
    harmony,
    midi_notes,
    missing,
    program,
    run_cli,
    schema_errors,
    shared,
    shared_files,
    to_midi,
    without_labels,
)

WITH_HARMONY = [
    param
    for param in shared_files(
        "data/musicxml",
        "labelled/*.mxl",
        "lead-sheets/*.mxl",
        "lead-sheets/*.musicxml",
        "suite/7[14]*",
        "suite/46g*",
    )
    if isinstance(param, str) or hmidi_bridge.read(SHARED / param.values[0]).sections
]


def round_trip(data, **choices):
    return embed(without_labels(data), to_midi(data, **choices), warnings=[])


def sounding(source):
    """Each change of chord tones or key."""
    piece = hmidi_bridge.read(source)
    return [
        (piece.locate(s.start), s.chord.pitch_classes, s.key)
        for s in piece.sections
        if s.chord and not s.carried
    ]


@pytest.mark.parametrize("name", WITH_HARMONY)
def test_every_labelled_score_comes_back(name):
    data = shared(name).read_bytes()
    result = round_trip(data)
    assert harmony(result) == harmony(data)
    assert schema_errors(result) == schema_errors(without_labels(data))
    assert set(sounding(data)) <= set(sounding(round_trip(data, plain=True)))
    assert {row[1:] for row in sounding(round_trip(data, plain=True))} == {row[1:] for row in sounding(data)}


@given(scores())
@settings(max_examples=60)
def test_any_score_comes_back(data):
    assert harmony(round_trip(data)) == harmony(data)
    assert harmony(
        embed(without_labels(data), to_midi(data), standard_numerals=True, warnings=[])
    ) == harmony(data)


def test_nothing_else_in_the_score_changes():
    bare = etree.tostring(etree.fromstring(SUSANNA.read_bytes()), xml_declaration=True, encoding="cp1252")
    bare = b"".join(line for line in bare.splitlines(True) if b"<harmony" not in line).replace(b"\n", b"\r\n")
    bare = bare.replace(b"<part-list>", b"<!-- M\xfcller's copy --><?keep this?><part-list>")
    result = embed(bare, to_midi(SUSANNA))
    assert without_labels(result).split() == bare.split()
    assert result.count(b"\n") == result.count(b"\r\n")
    assert embed(result, to_midi(SUSANNA)) == result


def test_the_other_members_of_an_mxl_stay():
    target = io.BytesIO(hmidi_bridge.write(replace(hmidi_bridge.read(ST_ANNE), sections=[]), format="mxl"))
    with zipfile.ZipFile(target, "a") as archive:
        archive.writestr("cover.png", b"picture")
    result = embed(target.getvalue(), ST_ANNE)
    assert zipfile.ZipFile(io.BytesIO(result)).read("cover.png") == b"picture"
    assert harmony(result) == harmony(ST_ANNE)


def test_written_pitch_for_a_transposing_part():
    result = embed(score("D5:4", fifths=2, transpose=(-1, -2)), score("[C/E] C5:4"))
    assert etree.fromstring(result).xpath("//root-step/text() | //bass/*/text()") == ["D", "F", "1"]


def test_a_label_finer_than_the_divisions_gets_a_whole_offset():
    coarse = score("C4:4").replace(b">12<", b">1<").replace(b">48<", b">4<")
    result = embed(coarse, score("[C] [G7@4/3] C4:4"))
    assert etree.fromstring(result).xpath("//divisions/text() | //offset/text() | //duration/text()") == [
        "3",
        "4",
        "12",
    ]


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({}, [("1", "Am"), ("1", "G7")]),
        ({"keep": True}, [("1", "C"), ("1", "G7")]),
        ({"labels": "numerals"}, [("1", "C"), ("2", "C: vi"), ("2", "V7")]),
        ({"labels": "both", "staff": 2}, [("2", "Am"), ("2", "C: vi"), ("2", "G7"), ("2", "V7")]),
    ],
)
def test_which_labels_and_where(choices, expected):
    result = embed(score("[C] C4:2 D4:2", "C3:4"), score("[Am] C4:2 [G7] D4:2", "C3:4"), **choices)
    found = [
        (h.xpath("ancestor::part/@id")[0][1], h.findtext("root/root-step", "") + h.find("kind").get("text"))
        for h in etree.fromstring(result).iter("harmony")
    ]
    assert found == expected


def test_a_fret_diagram_stays_with_its_chord():
    path = shared("data/musicxml/suite/71c-ChordsFrets.xml")
    assert embed(path, to_midi(path)).count(b"<frame>") == path.read_bytes().count(b"<frame>") > 0


def test_standard_numerals_are_valid():
    result = embed(ST_ANNE, ST_ANNE, standard_numerals=True)
    assert b'<numeral-root text="ii65">2</numeral-root>' in result
    assert schema_errors(result) == []


@pytest.mark.parametrize("repeats", [True, False])
@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("resolution", [96, 1000])
def test_alignment_from_the_notes_alone(repeats, padded, resolution):
    source = SUSANNA.read_bytes()
    if padded:
        source = source.replace(b"<note>", b"<note><rest/><duration>36</duration></note><note>", 1)
    data = hmidi_bridge.write(
        rescaled(hmidi_bridge.read(source), resolution),
        format="midi",
        plain=True,
        repeats=repeats,
        warnings=[],
    )
    assert harmony(embed(without_labels(SUSANNA.read_bytes()), data, labels="symbols")) == harmony(SUSANNA)


def test_a_performance_that_takes_only_some_repeats_is_followed():
    first, second = "[C] C4 D4 E4 F4 | [G] G4 A4 B4 D5", "[F] A4 F4 C5 F5 | [G7] B4 G4 F4 D4"
    written = score(f"(: {first} :) | (: {second} :) | [Am] E4:4")
    performed = to_midi(score(f"{first} | {first} | {second} | [Am] E4:4"), plain=True)
    assert harmony(embed(without_labels(written), performed, labels="symbols", strict=True)) == harmony(
        written
    )


def test_another_piece_is_refused(saved, tmp_path):
    result = run_cli(
        "hmidi2xml", saved("a.mid", to_midi(ST_ANNE)), "--score", SUSANNA, "-o", tmp_path / "out.musicxml"
    )
    assert (result.status, "a.mid: this is a different piece from" in result.err) == (1, True)
    assert not (tmp_path / "out.musicxml").exists()
    with pytest.raises(MismatchError):
        embed(shared("data/analysis/dev/mozart-k545-2.mxl"), shared("data/analysis/dev/mozart-k545-3.tsv"))


@pytest.mark.parametrize("name", ["turca", "haydn"])
def test_a_score_from_a_performance_is_valid_and_opens(name, musescore, saved, tmp_path):
    data = embed(shared(f"data/sukola/{name}.mid"), shared(f"data/sukola/{name}.txt"))
    assert run_cli("hmidi2xml", saved("a.mid", data)).status == 0
    result = tmp_path / "a.hmidi.musicxml"
    assert schema_errors(result.read_bytes()) == []
    assert [row for row in harmony(result, "mc", "pitches") if row[1]] == [
        row for row in harmony(data, "mc", "pitches") if row[1]
    ]
    # Each player has their own number of notes in a trill.
    piece = hmidi_bridge.read(result)
    trills = [
        (piece.quarters(note.start), piece.quarters(note.start + note.duration))
        for part in piece.parts
        for note in join_ties(part.notes)
        if note.ornament
    ]
    heard, played = (
        sum(not any(start <= note[0] < end for start, end in trills) for note in midi_notes(file))
        for file in (musescore.convert(result, tmp_path / "b.mid").read_bytes(), data)
    )
    assert heard > 0.97 * played > 0.8 * len(midi_notes(data))


def test_a_new_score_restates_the_chord_where_a_repeat_is_written_out():
    data = to_midi(score("[C] C4:4 | (: D4:2 [F] F4:2 :)"))
    assert harmony(hmidi_bridge.write(hmidi_bridge.read(data), format="musicxml"), "symbol") == [
        "C",
        "F",
        "C",
        "F",
    ]


def test_a_new_score_has_the_stored_spellings_and_rhythms():
    source = score("[Ab] Ab4:1/3 G#4:1/3 Fb4:1/3 gD5 C5+Eb5:3~ | C5+Eb5:3/2 {V7} B#3:5/2", fifths=-4)
    result = hmidi_bridge.write(hmidi_bridge.read(to_midi(source)), format="musicxml")
    assert midi_notes(to_midi(result)) == midi_notes(to_midi(source))
    assert [str(note.pitch) for note in hmidi_bridge.read(result).parts[0].notes][:4] == [
        "Ab",
        "G#",
        "Fb",
        "D",
    ]
    assert harmony(result) == harmony(source)


@pytest.mark.parametrize(
    "name", ["aquele-um.musicxml", "chords.musicxml", "blue-bag-folly.musicxml", "take-five.mxl"]
)
def test_musescore_3_has_the_same_chord_symbols(name, musescore, saved, tmp_path):
    path = shared(f"data/musicxml/lead-sheets/{name}")
    opened = musescore.convert(
        saved("ours.musicxml", round_trip(path.read_bytes())), tmp_path / "theirs.musicxml"
    )
    columns = ("mc", "offset", "root", "bass", "pitches")
    assert harmony(opened, *columns) == harmony(path, *columns)


def test_numerals_show_whole_in_musescore_4_and_verovio(saved):
    path = saved("ours.musicxml", round_trip(ST_ANNE.read_bytes()))
    labels = [section.label for section in hmidi_bridge.read(ST_ANNE).sections]
    toolkit = verovio.toolkit()
    toolkit.loadFile(str(path))
    assert [
        "".join(h.itertext()).strip() for h in etree.fromstring(toolkit.getMEI().encode()).iter("{*}harm")
    ] == labels
    if not os.path.isdir(os.path.join(os.environ.get("NODE_PATH", ""), "webmscore")):
        missing("the npm package webmscore in NODE_PATH")
    done = subprocess.run(
        [program("node"), ROOT / "tests/webmscore.cjs", path], capture_output=True, check=True, timeout=200
    )
    saved_score = etree.fromstring(json.loads(done.stdout.splitlines()[-1]).encode())
    assert [(h.findtext("harmonyType"), h.findtext("name")) for h in saved_score.iter("Harmony")] == [
        ("1", text) for text in labels
    ]
