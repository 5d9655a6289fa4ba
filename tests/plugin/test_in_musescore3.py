"""The shipped plugin code in the real MuseScore 3, by its MusicXML export and by the snapshot alone."""

import json
import re

import pytest
from lxml import etree

import hmidi_bridge
from scores import score
from support import ST_ANNE, SUSANNA, harmony, midi_notes, to_midi, without_labels

# For a B-flat instrument: it sounds in C, with a repeat, a label in mid-note and numerals.
CLARINET = score(
    "(: [D] D5:2 F#5:2 | [Bm] [Em7@2] B4:4 | [A7] A4 C#5 E5 G5 :) | [G] [A7/C#@3/2] G5:2 E5:2 | [D] D5:4",
    fifths=2,
    transpose=(-1, -2),
)
ROUTES = pytest.mark.parametrize("route", [{}, {"musicxml": None}], ids=["writeScore", "snapshot"])
PLACES = ("mc", "offset")


def export(path, route=(), **options):
    return {"action": "export", "output": path, "options": options, **dict(route)}


def write_in(action, path="", route=(), **options):
    return {
        "action": action,
        "path": path,
        "apply": True,
        "options": {"replace": True, **options},
        **dict(route),
    }


def succeeded(answers):
    assert [answer.get("error") for answer in answers] == [None] * len(answers)
    return answers


def music_of(mscx):
    """Everything in a saved score that is not a label, or the way to one."""
    root = etree.parse(mscx)
    return [etree.tostring(e, method="c14n").split() for e in root.iter("Chord", "Rest")], len(
        root.findall(".//voice")
    )


@ROUTES
def test_export_then_import_into_a_copy_without_labels(musescore, saved, tmp_path, route):
    labelled = musescore.convert(saved("clarinet.musicxml", CLARINET), tmp_path / "clarinet.mscx")
    first, second = tmp_path / 'it\'s a "tune" für Dvořák.mid', tmp_path / "second.mid"
    (answer,) = succeeded(musescore.run(labelled, export(first, route)))
    assert "7 chord symbols" in answer["summary"]
    assert harmony(first, "onset", "symbol") == harmony(to_midi(CLARINET), "onset", "symbol")
    assert harmony(first, "symbol") == ["C", "Am", "Dm7", "G7"] * 2 + ["F", "G7/B", "C"]
    assert midi_notes(first.read_bytes()) == midi_notes(to_midi(CLARINET))

    bare = musescore.convert(saved("bare.musicxml", without_labels(CLARINET)), tmp_path / "bare.mscx")
    result = tmp_path / "result.mscx"
    imported, _ = succeeded(
        musescore.run(bare, write_in("import", first, route), export(second, route), save_as=result)
    )
    assert imported["warnings"] == []
    assert harmony(second, "onset", "symbol", "key", "numeral") == harmony(
        first, "onset", "symbol", "key", "numeral"
    )
    assert all(section.numeral for section in hmidi_bridge.read(second).sections)
    assert music_of(result) == music_of(bare)
    written = etree.parse(musescore.convert(result, tmp_path / "result.musicxml")).xpath("//root-step/text()")
    assert "".join(written) == "DBEAGAD"
    succeeded(musescore.run(result, export(tmp_path / "reopened.mid", route)))
    assert harmony(tmp_path / "reopened.mid") == harmony(second)
    assert not list(musescore.temporary.glob("hmidi*"))


def test_symbols_fresh_from_musicxml_and_endings_come_through_the_export(musescore, tmp_path):
    succeeded(musescore.run(SUSANNA, export(tmp_path / "a.mid", markers=True, xf=True)))
    assert harmony(tmp_path / "a.mid") == harmony(to_midi(SUSANNA))
    assert b"\xff\x06\x02Dm" in (tmp_path / "a.mid").read_bytes()


def test_roman_numerals_keep_their_text(musescore, tmp_path):
    succeeded(musescore.run(ST_ANNE, export(tmp_path / "a.mid")))
    assert harmony(tmp_path / "a.mid", *PLACES, "key", "numeral") == harmony(
        ST_ANNE, *PLACES, "key", "numeral"
    )


def test_what_the_snapshot_cannot_see_is_told(musescore, tmp_path):
    (fresh,) = musescore.run(SUSANNA, export(tmp_path / "a.mid", {"musicxml": None}))
    assert "save the score" in fresh["error"]
    assert not (tmp_path / "a.mid").exists()
    reopened = musescore.convert(SUSANNA, tmp_path / "reopened.mscx")
    (answer,) = succeeded(musescore.run(reopened, export(tmp_path / "a.mid", {"musicxml": None})))
    assert any("hides repeat endings" in warning for warning in answer["warnings"])
    assert harmony(tmp_path / "a.mid", "onset", "symbol") == harmony(SUSANNA, "onset", "symbol")


def test_a_label_that_is_not_understood_is_listed_by_measure(musescore, saved, tmp_path):
    source = saved("odd.musicxml", score("[C] C4:4 | [what?] D4:4"))
    (answer,) = succeeded(musescore.run(source, export(tmp_path / "a.mid")))
    assert [warning[:26] for warning in answer["warnings"]] == ["measure 2, beat 1: 'what?'"]


def test_another_piece_is_refused_and_the_score_stays(musescore, saved, tmp_path):
    before = musescore.convert(SUSANNA, tmp_path / "before.mscx")
    request = write_in("import", saved("other.mid", to_midi(ST_ANNE)))
    (answer,) = musescore.run(SUSANNA, request, save_as=tmp_path / "after.mscx")
    assert "different piece" in answer["error"]
    assert (tmp_path / "after.mscx").read_text() == before.read_text()


@pytest.mark.parametrize(("replace", "expected"), [(True, ["Am", "F", "G7"]), (False, ["C", "F", "G"])])
def test_replace_or_keep(musescore, saved, tmp_path, replace, expected):
    own = saved("own.musicxml", score("[C] C4:4 | F4:4 | [G] G4:4"))
    other = saved("other.musicxml", score("[Am] C4:4 | [F] F4:4 | [G7] G4:4"))
    request = write_in("import", other, replace=replace, numerals=False)
    succeeded(musescore.run(own, request, export(tmp_path / "a.mid")))
    assert harmony(tmp_path / "a.mid", "symbol") == expected


def test_a_musescore_that_cannot_remove_elements(musescore, saved, tmp_path):
    """Debian added removeElement to 3.2, so the test takes it away again."""
    musescore.install()
    versions = musescore.plugins / "hmidi-bridge/lib/versions.js"
    versions.write_text(versions.read_text().replace('has(host, "removeElement")', "false"))
    own = musescore.convert(saved("own.musicxml", score("[C] C4:4 | [F] F4:4 | G4:4")), tmp_path / "own.mscx")
    other = saved("other.musicxml", score("[Am] [Dm@3/2] C4:4 | F4:4 | [G] [G7@2] G4:4"))
    result = tmp_path / "result.mscx"
    (answer,) = succeeded(musescore.run(own, write_in("import", other, numerals=False), save_as=result))
    assert answer["warnings"] == ["This MuseScore cannot remove labels, so it hid 1 earlier one instead."]
    assert music_of(result) == music_of(own)
    succeeded(musescore.run(result, export(tmp_path / "a.mid")))
    assert harmony(tmp_path / "a.mid", "onset", "symbol") == harmony(other, "onset", "symbol")


def test_analysis_of_a_selection_with_coloured_notes(musescore, saved, tmp_path):
    chords = "C3+G3+C4:4 | F3+A3+C4:4 | G2+G3+B3:4 | C3+G3+C4:4"
    source = saved(
        "plain.musicxml", score("E4 F4:1/2 G4:1/2 G4:2 | A4 G4:1/2 F4:1/2 F4:2 | D4:4 | E4:4", chords)
    )
    request = write_in("analyze", color_nonchord=True) | {"selection": [1920, 5760]}
    succeeded(musescore.run(source, request, export(tmp_path / "a.mid"), save_as=tmp_path / "out.mscx"))
    assert harmony(tmp_path / "a.mid", "mc", "symbol", "numeral") == [("2", "F", "IV"), ("3", "G", "V")]
    red = etree.parse(tmp_path / "out.mscx").xpath("//Note[color/@r='255']/pitch/text()")
    assert red == ["67"]


def test_written_labels_stay_on_one_line_below_after_saving(musescore, saved, tmp_path):
    """Long numerals on short notes, between notes and before a barline, one of them over a low note."""
    source = score(
        "{C:_I} C4:1/2 {viio7/V} A3:1/2 {V65/V} D4:1/2 {V43/vi} E4:1/2 {vi} A4:2 | {V7/V} {V7@2} G4:3 F4 |"
        "{I} {V7/IV@3} C5:4 | {IV} F4 {Cad64} G4:1/2 {V7} G4:1/2 {I&#124;PAC} C4:2"
    )
    request = write_in("import", saved("labelled.musicxml", source))
    result = tmp_path / "result.mscx"
    succeeded(musescore.run(saved("bare.musicxml", without_labels(source)), request, save_as=result))
    assert etree.parse(result).xpath("//StaffText/text/text()")[-1] == "I (PAC)"
    musescore.convert(result, tmp_path / "page.svg")
    page = etree.parse(tmp_path / "page-1.svg")
    staves = sorted(
        {
            float(line.get("points").split()[0].split(",")[1])
            for line in page.xpath("//*[@class='StaffLines']")
        }
    )
    bottoms, space = staves[4::5], staves[1] - staves[0]
    depths = []
    for text in page.xpath("//*[@class='StaffText']"):
        top = min(map(float, re.findall(r",(-?[0-9.]+)", text.get("d"))))
        depths.append((top - max(bottom for bottom in bottoms if bottom < top)) / space)
    assert len(depths) == 13
    assert max(depths) - min(depths) < 0.5
    assert max(depths) < 6


def test_german_names_and_small_letters_are_known_from_the_export(musescore, saved, tmp_path):
    own = musescore.convert(
        saved("own.musicxml", score("[Bb] C4:4 | [G7] C4:4 | C4:4 | C4:4")), tmp_path / "own.mscx"
    )
    german = "<Style><useStandardNoteNames>0</useStandardNoteNames><useFullGermanNoteNames>1</useFullGermanNoteNames>"
    own.write_text(
        own.read_text().replace("<Style>", german).replace("<name>7<", "<rootCase>1</rootCase><name>7<")
    )
    other = saved("other.musicxml", score("C4:4 | C4:4 | [B7/F#] C4:4 | [Bb7] C4:4"))
    request = write_in("import", other, replace=False, numerals=False)
    succeeded(musescore.run(own, request, export(tmp_path / "a.mid"), save_as=tmp_path / "out.mscx"))
    assert harmony(tmp_path / "a.mid", "symbol") == ["Bb", "G7", "B7/F#", "Bb7"]
    assert etree.parse(tmp_path / "out.mscx").xpath("//Harmony/root/text()") == ["12", "15", "19", "12"]


def test_a_transposing_staff_with_no_notes(musescore, saved, tmp_path):
    chart = saved("chart.musicxml", score("[D] r:4 | [A7] r:4", fifths=2, transpose=(-1, -2)))
    request = export(tmp_path / "a.mid", {"musicxml": None})
    succeeded(musescore.run(musescore.convert(chart, tmp_path / "chart.mscx"), request))
    assert harmony(tmp_path / "a.mid", "symbol") == ["C", "G7"]


def test_a_players_part_gets_its_own_transposition(musescore, saved, tmp_path):
    bare = musescore.convert(saved("bare.musicxml", without_labels(CLARINET)), tmp_path / "bare.mscx")
    text = bare.read_text()
    part = text[text.index("<Score>") : text.index("</Score>")] + "<name>Clarinet</name></Score>"
    part = part.replace('<Staff id="1">', '<Staff id="1"><linkedTo>1</linkedTo>', 1)
    text = text.replace("<Style>", "<Style><concertPitch>1</concertPitch>").replace(
        "</Score>", f"{part}</Score>"
    )
    parted = saved("parted.mscx", text)
    request = write_in("import", saved("a.mid", to_midi(CLARINET)), numerals=False)
    succeeded(musescore.run(parted, request, save_as=tmp_path / "out.mscx"))
    main, part = (
        [int(tpc) for tpc in own.xpath("Staff//Harmony/root/text()")]
        for own in etree.parse(tmp_path / "out.mscx").iter("Score")
    )
    assert main == [14, 17, 16, 15, 13, 15, 14]
    assert part == [tpc + 2 for tpc in main]


def test_the_saved_file_gives_a_snapshot_its_ottavas_and_endings(musescore, saved, tmp_path):
    line = '<direction><direction-type><octave-shift_type="{}"_size="8"/></direction-type></direction>'
    source = score(f"[C] C5:4 | (1 {line.format('down')} B5:2 D6:2 {line.format('stop')} 1) :) | (2 C5:4 2)")
    path = musescore.convert(saved("high.musicxml", source), tmp_path / "high.mscz")
    saved("home/.local/share/MuseScore/MuseScore4/recent_files.json", json.dumps([str(path)]))
    (answer,) = succeeded(musescore.run(path, export(tmp_path / "a.mid", {"musicxml": None})))
    assert midi_notes((tmp_path / "a.mid").read_bytes()) == midi_notes(to_midi(source))
    assert any(
        re.search("hides ottavas, playing signs .* and repeat endings", warning)
        for warning in answer["warnings"]
    )


@ROUTES
def test_grace_notes_after_a_chord_keep_their_order(musescore, saved, tmp_path, route):
    source = saved("a.musicxml", score("[C] gD5 gE5 C5:2 gA5 G5:2"))
    text = musescore.convert(source, tmp_path / "a.mscx").read_bytes()
    # MuseScore stores those that follow a chord before it, and backwards.
    turned = saved("b.mscx", re.sub(rb"<(appoggiatura|grace\d+)/>", b"<grace16after/>", text, count=2))
    succeeded(musescore.run(turned, export(tmp_path / "a.mid", route, as_written=True)))
    notes = midi_notes((tmp_path / "a.mid").read_bytes())
    assert [midi for _, _, midi, _ in notes] == [72, 76, 74, 81, 79]
    assert notes == midi_notes(to_midi(turned, as_written=True))


def test_chords_typed_as_staff_text_are_exported(musescore, saved, tmp_path):
    chords = {"C": "C4+E4+G4", "Am7": "A3+C4+E4", "Dm7": "D4+F4+A4", "G7": "G3+B3+F4"}
    words = "<direction><direction-type><words>{}</words></direction-type></direction> {}:4"
    source = saved("words.musicxml", score(" | ".join(words.format(*pair) for pair in chords.items())))
    succeeded(musescore.run(source, export(tmp_path / "a.mid")))
    assert harmony(tmp_path / "a.mid", "symbol") == list(chords)


def test_failures_name_their_fix(musescore, tmp_path):
    blocked = tmp_path / "file"
    blocked.write_text("")
    (answer,) = musescore.run(SUSANNA, export(blocked / "a.mid"))
    assert "choose another folder" in answer["error"]
    record = musescore.plugins / "hmidi-bridge/lib/installation.js"
    installed = record.read_text()
    for change, cause in (
        ("program = '/moved/python'", "not found"),
        ("command = ['false']", "gave no answer"),
    ):
        record.write_text(f"{installed}\n{change};\n")
        (answer,) = musescore.run(SUSANNA, export(tmp_path / "a.mid"))
        assert cause in answer["error"]
        assert "hmidi-bridge install-plugin" in answer["error"]
    assert not list(musescore.temporary.glob("hmidi*"))
