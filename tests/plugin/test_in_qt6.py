"""The installed plugin's windows in Qt 6, against the stand-in for MuseScore 4."""

import re
import sys
from fractions import Fraction

import pytest

import hmidi_bridge
from performances import MINUET, played
from scores import score
from support import ST_ANNE, SUSANNA, harmony, midi_notes, to_midi, without_labels

TUNE = score("(: [C] {C:_I} C4:2 E4:2~ | [Bm7b5] [E7@3/2] {a:_iiø7} {V7@3/2} E4:4 :) | [Bm] {b:_i} A4:4")
VERSIONS = pytest.mark.parametrize("minor", [4, 6, 7], ids=["4.4", "4.6", "4.7"])
COLUMNS = ("onset", "symbol", "key", "numeral")


def test_export_from_the_snapshot_alone(editor, tmp_path):
    editor.use_real_process()
    window = editor("Export", 6, TUNE, tmp_path / "<b>tune<b>")
    assert "3 measures, 4 chord symbols, 4 Roman numerals" in window.press("Export…")
    assert window.dialog_types == [1]
    assert ["hides playing signs" in warning for warning in window.evaluate("warnings")] == [True]
    written = (tmp_path / "<b>tune<b>.mid").read_bytes()
    assert harmony(written, *COLUMNS) == harmony(to_midi(TUNE), *COLUMNS)
    assert midi_notes(written) == midi_notes(to_midi(TUNE))
    window.press("Close")
    assert window.host.property("closed")


def test_export_mends_what_musescores_own_export_damages(editor, tmp_path):
    lossy = b'<numeral><numeral-root text="V">5</numeral-root></numeral><kind>major</kind>'
    damaged = re.sub(rb"<function/>.*?(?=</harmony>)", lossy, TUNE)
    editor("Export", 7, TUNE, tmp_path / "a.mid", damaged, symbols=[""] * 4).press("Export…")
    assert harmony(tmp_path / "a.mid", *COLUMNS) == harmony(to_midi(TUNE), *COLUMNS)


@VERSIONS
def test_import_is_native_labels_in_one_undo_step(editor, saved, minor):
    window = editor(
        "Import", minor, score("(: [F] C4:2 E4:2~ | E4:4 :) | A4:4"), saved("a.mid", to_midi(TUNE))
    )
    assert [row["numeral"] for row in window.evaluate("rows")] == ["I", "iiø7", "V7", "i"]
    before = window.score()
    assert before["undoSteps"] == 0
    assert "Wrote 8 labels" in window.press("Write into score")
    symbols = [[0, 0, 0, "C"], [1920, 0, 0, "Bm7b5"], [2640, 0, 0, "E7"], [3840, 0, 0, "Bm"]]
    numerals = [[0, 0, 1, "C: I"], [1920, 0, 1, "a: ii07"], [2640, 0, 1, "V7"], [3840, 0, 1, "\\b: i"]]
    after = window.score()
    assert (after["undoSteps"], after["labels"], after["events"]) == (
        1,
        sorted(symbols + numerals),
        before["events"],
    )
    aligned = {"verticallyAlignChordSymbols"} if minor >= 6 else {"maxChordShiftAbove", "maxChordShiftBelow"}
    assert {name for name, value in after["style"].items() if value != before["style"][name]} == aligned


@VERSIONS
def test_import_of_mei_on_a_chosen_staff(editor, minor):
    window = editor("Import", minor, without_labels(ST_ANNE.read_bytes()), ST_ANNE.with_suffix(".mei"))
    window.set("symbols", False)
    window.set("staff", 2)
    window.press("Write into score")
    labels = window.score()["labels"]
    assert {(staff, kind) for _, staff, kind, _ in labels} == {(1, 1)}
    assert [text for *_, text in labels] == [section.label for section in hmidi_bridge.read(ST_ANNE).sections]


def test_import_of_a_performance(editor, saved):
    take = saved("take.mid", hmidi_bridge.embed(played(MINUET, slips=0.05).data, MINUET))
    window = editor("Import", 4, without_labels(MINUET), take)
    window.press("Write into score")
    symbols = [(tick, text) for tick, _, kind, text in window.score()["labels"] if kind == 0]
    assert symbols == [
        (int(Fraction(onset) * 480), text) for onset, text in harmony(MINUET, "onset", "symbol")
    ]


def test_with_no_score_the_list_shows_and_can_be_saved(editor, saved, tmp_path):
    window = editor("Import", 4, None, saved("a.mid", to_midi(SUSANNA)))
    assert window.evaluate("rows")[1]["symbol"] == "Dm"
    window.chosen = tmp_path / "new.musicxml"
    window.press("Save as score…")
    assert harmony(window.chosen, "symbol") == harmony(to_midi(SUSANNA), "symbol")


@VERSIONS
def test_analysis_previews_and_writes_only_the_selection(editor, minor):
    window = editor("Analyze", minor, without_labels(ST_ANNE.read_bytes()), selection=[2400, 4320])
    assert [row["numeral"] for row in window.evaluate("rows")] == ["ii65", "V", "I"]
    assert window.score()["labels"] == []
    window.set("numerals", False)
    window.press("Write into score")
    assert [text for *_, text in window.score()["labels"]] == ["Dm7/F", "G", "C"]


def test_a_time_out_leaves_the_editor_running(editor, tmp_path):
    editor.use_real_process()
    sleeper = [sys.executable, "-c", "import time; time.sleep(100)"]
    editor.record.write_text(f"{editor.record.read_text()}command = {sleeper!r};")
    window = editor("Export", 4, TUNE, tmp_path / "a.mid")
    window.page.setProperty("patienceSeconds", 1)
    assert "did not answer in 1 seconds" in window.press("Export…")


@pytest.mark.parametrize(
    ("change", "told"),
    [("command = ['/no/such/program']", "could not be started"), ("version = '0.1'", "The plugin is from")],
)
def test_a_moved_or_other_bridge_is_told(editor, tmp_path, change, told):
    editor.use_real_process()
    editor.record.write_text(f"{editor.record.read_text()}{change};")
    window = editor("Export", 4, TUNE, tmp_path / "a.mid")
    shown = " ".join([window.press("Export…"), *window.evaluate("warnings")])
    assert told in shown
    assert "install-plugin" in shown


def test_an_unwritable_temporary_folder_is_told(editor, tmp_path):
    (tmp_path / "temp").rmdir()
    assert "cannot be written" in editor("Export", 7, TUNE, tmp_path / "a.mid").press("Export…")


def test_no_text_is_rich_text(editor):
    source = "".join(path.read_text("utf-8") for path in editor.record.parent.glob("*.qmlpart"))
    assert len(re.findall(r"\bText(?:Edit)? \{", source)) == source.count("textFormat: Text.PlainText")
