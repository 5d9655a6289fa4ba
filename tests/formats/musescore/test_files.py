"""Whole files: MuseScore's own beside its exports, the commands on them, and those that are refused."""

import re
from collections import Counter

import pytest

import hmidi_bridge
from hmidi_bridge import InputError, LimitError, read
from hmidi_bridge.storage.archive import member_bytes, opened
from mscx import chord, fields, measure, mscx, mscz, symbol, tag, whole
from support import (
    ST_ANNE,
    SUSANNA,
    harmony,
    midi_notes,
    run_cli,
    schema_errors,
    shared,
    shared_files,
    to_midi,
    warning_ids,
)

SONG = mscx([measure(symbol("C") + whole("C4 E4 G4")), measure(symbol("G", "7") + whole("B3 F4 G4"))])
LABELS = ("onset", "mc", "measure", "duration", "key", "numeral", "pitches", "bass", "cadence", "figures")
# Where the export says less than the file: the onset, and our numeral or figures there.
BETTER_THAN_THE_EXPORT = {
    # A Nashville number loses its kind, and two numerals become chord symbols.
    "v301-testHarmony6": {"8": "1m", "16": "xyz", "28": '<>&"'},
    # The figures in the middle of a note are dropped, so those before last longer.
    "orchestra-bach_bwv.232_06": {"208": "6 5", "212": "6 4 2"},
}


def unmuted(path):
    """An export does not say that a note is muted, but for a small one, which it calls a cue."""
    data = path.read_bytes()
    if path.suffix == ".mscz":
        with opened(data) as archive:
            members = {member.filename: member_bytes(archive, member) for member in archive.infolist()}
        return mscz(
            {
                name: re.sub(rb"(</small>\s*<play>0</play>)|<play>0</play>", rb"\1", content)
                for name, content in members.items()
            }
        )
    return data


def music(piece, repeats):
    """The notes, and each label by its onset."""
    data = hmidi_bridge.write(piece, format="midi", warnings=[], repeats=repeats, as_written=True)
    return Counter(note[:3] for note in midi_notes(data)), {row[0]: row[1:] for row in harmony(data, *LABELS)}


def signs(piece):
    """Those that no score hides, since an export leaves out what is hidden."""
    kinds = ("pedal", "clef", "octave", "transposition", "instrument")
    parts = list(enumerate(piece.parts))
    marks = {
        (i, piece.quarters(m.start), piece.quarters(m.end), *m[2:5])
        for i, p in parts
        for m in p.marks
        if m.kind in kinds
    }
    return marks, {
        (i, piece.quarters(n.start), n.midi, *own)
        for i, p in parts
        for n in p.notes
        if any(own := (n.lyrics, n.ornament, n.tremolo, n.arpeggio))
    }


@pytest.mark.parametrize("name", shared_files("data/musescore", "*.msc[xz]", "whole/*.mscz"))
def test_every_shared_file_opens_and_agrees_with_its_export(name):
    path = shared(name)
    piece = read(unmuted(path))
    assert hmidi_bridge.write(piece, format="midi", warnings=[]).startswith(b"MThd")
    for export in [*path.parent.glob(f"{path.stem}.*.musicxml"), *path.parent.glob(f"{path.stem}.mxl")]:
        exported = read(export)
        if path.parent.name == "whole":
            assert signs(piece) == signs(exported)
        for repeats in {False, piece.order != list(range(len(piece.measures)))}:
            (notes, ours), (exported_notes, theirs) = music(piece, repeats), music(exported, repeats)
            assert (notes, theirs.keys() - ours.keys()) == (exported_notes, set())
            differing = {onset: row[4] or row[-1] for onset, row in ours.items() if row != theirs.get(onset)}
            assert differing == BETTER_THAN_THE_EXPORT.get(path.stem, {})


@pytest.mark.parametrize("sample", [SUSANNA, ST_ANNE], ids=lambda path: path.stem)
def test_a_file_that_musescore_3_saved(sample, musescore, tmp_path):
    path = musescore.convert(sample, tmp_path / "song.mscz")
    assert midi_notes(to_midi(path)) == midi_notes(to_midi(sample))
    assert harmony(path, "onset", "pitches", "bass") == harmony(sample, "onset", "pitches", "bass")


def test_analyze_writes_musicxml_beside_the_file_and_says_so(saved):
    path = saved("song.mscz", mscz({"song.mscx": SONG}))
    result = run_cli("analyze", path)
    written = path.with_name("song.hmidi.musicxml")
    assert (result.status, result.err.splitlines()[-1]) == (0, f"wrote {written}")
    assert harmony(written, "symbol", "numeral") == [("C", "I"), ("G7", "V7")]
    assert schema_errors(written.read_bytes()) == []


def test_it_is_taken_wherever_a_score_is(saved, tmp_path):
    path, analysis = saved("song.mscx", SONG), saved("song.rntxt", "m1 C: I\nm2 V65\n")
    out = tmp_path / "out.musicxml"
    assert run_cli("embed", path, analysis, "--labels", "numerals", "-o", out).status == 0
    assert harmony(out, "symbol", "numeral") == [("C", "I"), ("G7", "V65")]
    assert run_cli("hmidi2xml", saved("a.mid", to_midi(SONG)), "--score", path, "-o", out).status == 0
    assert harmony(out, "symbol") == harmony(hmidi_bridge.embed(SONG, read(SONG)), "symbol") == ["C", "G7"]
    assert [run_cli(command, path).status for command in ("view", "stats", "dump", "xml2hmidi")] == [0] * 4


def test_an_installed_musescore_keeps_the_engraving_but_not_its_own_idea_of_the_labels(
    musescore, saved, monkeypatch
):
    lyric = tag("Lyrics", fields(text="Hallelujah"))
    path = saved("song.mscx", mscx([measure(symbol("C", "7M") + whole("C4", inside=lyric))], version="3.01"))
    written = path.with_suffix(".musicxml")
    assert re.findall(r"\[(.*)\]", run_cli("convert", path, "-o", written).err) == ["engraved-anew"]
    monkeypatch.setenv("HMIDI_MUSESCORE", musescore.program)
    monkeypatch.setenv("HOME", str(musescore.folder))
    assert run_cli("convert", path, "-o", written).err == ""
    assert (b"Hallelujah" in written.read_bytes(), harmony(written, "pitches")) == (True, ["C E G B"])


OLDEST = b"""<museScore version="1.14"><Division>480</Division>
<Part><Staff><lines>5</lines></Staff><Instrument/></Part><Staff id="1"><Measure number="1">
<Chord><durationType>whole</durationType><Note><pitch>62</pitch><tpc>16</tpc></Note></Chord>
</Measure></Staff></museScore>"""


def test_a_file_of_musescore_1_needs_musescore(saved):
    assert "only MuseScore can open a file of MuseScore 1" in run_cli("dump", saved("old.mscx", OLDEST)).err


def test_a_file_of_musescore_1_goes_through_musescore(musescore, monkeypatch):
    monkeypatch.setenv("HMIDI_MUSESCORE", musescore.program)
    monkeypatch.setenv("HOME", str(musescore.folder))
    assert [note.midi for note in read(OLDEST).parts[0].notes] == [62]


def test_a_newer_format_is_tried_with_a_warning():
    newer = SONG.replace(b'"4.60"', b'"5.00"')
    assert (harmony(newer, "symbol"), warning_ids(newer)) == (["C", "G7"], ["newer-musescore"])


def test_the_title_comes_from_the_frame_where_the_properties_are_placeholders():
    frame = tag("VBox", tag("Text", fields(style="title", text="<b>Air</b> in B<sym>accidentalFlat</sym>")))
    data = mscx([frame, measure(whole("C4"))], more=tag("metaTag", "Untitled score", name="workTitle"))
    assert read(data).title == "Air in Bb"


@pytest.mark.parametrize(
    ("data", "told"),
    [
        (mscx([measure(chord("C4", "crotchet"))]), "measure 1, line 1: <durationType> is 'crotchet'"),
        (SONG.replace(b">59<", b">x<"), "measure 2, line 1: <pitch> is 'x'"),
        (mscx([measure(whole("C4"), len="0/4")]), "longer than nothing"),
        (mscx([]), "no measures"),
        (mscx([measure("")], [measure("")] * 2), "more measures than the top"),
        (b'<museScore version="4.20"><Style/></museScore>', "holds no score"),
        (mscz({"song.mscx": SONG[:-30]}), "the XML is broken"),
        (mscz({"song.mscx": b'<!DOCTYPE a [<!ENTITY e "x">]>' + SONG}), "entities are not expanded"),
    ],
)
def test_bad_files_are_refused_with_place_and_cause(data, told):
    with pytest.raises(InputError, match=told):
        read(data)


@pytest.mark.parametrize(
    "make",
    [
        lambda: mscz({"song.mscx": SONG, "audio.ogg": bytes(129 * 2**20)}),
        lambda: mscx([measure(whole("C4"), len="999999999/1")]),
        lambda: mscx([measure(tag("Tuplet", fields(normalNotes=2, actualNotes=9973)) * 9 + whole("C4"))]),
        lambda: mscx([measure(whole("C4"), signs=fields(endRepeat=999999))]),
        lambda: mscx([measure(symbol("C", "7" * 600) + whole("C4"))]),
    ],
    ids=["unpacked", "length", "tuplets", "repeats", "label"],
)
def test_the_limits_hold(make):
    with pytest.raises(LimitError):
        read(make())
