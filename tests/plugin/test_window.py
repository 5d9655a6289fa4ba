"""Working in the window with keys and clicks, against the stand-in for MuseScore 4."""

import json
import os
from dataclasses import replace

import pytest

import hmidi_bridge
from scores import score
from support import run_cli, to_midi, without_labels

TUNE = score(
    "[C] {C:_I} C4:4 | [F] {IV} F4:2 [G] {V} G4:2 | [Am] {vi} A4:4 | [G] [C@2] {V} {I&#124;PAC@2} G4:4"
)
BARE = without_labels(TUNE)
NAMES = ("backgroundPrimaryColor", "textFieldColor", "fontPrimaryColor", "buttonColor", "accentColor")
THEMES = {
    "light": dict(zip(NAMES, ("#F5F5F6", "#FFFFFF", "#111132", "#CFD5DD", "#70AFEA"), strict=True)),
    "dark": dict(zip(NAMES, ("#2D2D30", "#242427", "#EBEBEB", "#595959", "#2093FE"), strict=True)),
}


@pytest.fixture
def preview(editor, saved):
    """The import of TUNE, of whose six rows the second and fifth are doubtful."""
    piece = hmidi_bridge.read(TUNE)
    piece.sections = [
        replace(s, confidence=0.2 if i in (1, 4) else 0.9) for i, s in enumerate(piece.sections)
    ]
    path = saved("Analysen/a.mid", hmidi_bridge.write(piece, format="midi"))
    return lambda minor=6, source=BARE, **more: editor("Import", minor, source, path, **more)


def written(window, kind):
    return [text for *_, own, text in window.score()["labels"] if own == kind]


def cells(window, *names):
    row = window.evaluate("table.shownRow(table.current)")
    return [row[name] for name in names]


def test_the_editors_shortcuts_do_not_take_the_keys_but_undo_still_works(editor, tmp_path):
    window = editor("Export", 6, TUNE, tmp_path / "a.mid")
    window.keys("Return")
    assert (tmp_path / "a.mid").exists()
    window.keys("Tab", "Tab", "Space", "Tab", "Space", "Shift+Tab", "Space", "A", "Up", "Ctrl+Z", "Esc")
    assert window.evaluate("choices.map(function (choice) { return choice.value; })") == [
        True,
        True,
        False,
        False,
        False,
    ]
    assert window.shortcuts == ["Ctrl+Z"]
    assert window.host.property("closed")


def test_rows_are_unticked_and_retyped_from_the_keyboard(preview):
    window = preview()
    window.keys("Space", "Down", "S", ":d7/F#")
    window.settle("table.draft")
    assert cells(window, "symbol", "numeral") == ["Dm7/F#", window.evaluate("table.draft.cells.numeral")]
    window.keys("Esc", "S", ":D7/F#", "Return")
    assert cells(window, "symbol", "numeral", "doubtful") == ["D7/F#", "V65/V", False]
    window.keys("Down", "R", ":G: I6", "Down")
    window.keys("Return")
    assert written(window, 0) == ["D7/F#", "G/B", "Am", "G", "C"]
    assert written(window, 1) == ["C: V65/V", "G: I6", "C: vi", "V", "I (PAC)"]
    assert (window.evaluate("message"), window.shortcuts) == (
        "Wrote 10 labels. One Undo takes it all back.",
        [],
    )


@pytest.mark.parametrize(
    ("key", "text", "told"), [("S", "Gq7", "not a chord symbol"), ("R", "W7", "not a Roman")]
)
def test_a_typo_shows_at_once_and_cannot_be_written(preview, key, text, told):
    window = preview()
    window.keys(key, f":{text}")
    window.settle("table.typo")
    assert f"'{text}' is {told}" in window.evaluate("table.typo")
    window.press("Write into score")
    window.keys("Return")
    assert (window.evaluate("table.editing") != "", window.score()["labels"]) == (True, [])
    window.keys("Esc")
    assert (cells(window, "symbol", "numeral"), window.host.property("closed")) == (["C", "I"], False)


def test_a_symbol_is_retyped_in_the_scores_note_names(preview):
    window = preview(spelling=2)
    window.keys("S", ":B7", "Tab")
    assert cells(window, "symbol", "numeral") == ["B7", "bVIIb7"]
    window.keys(":V7/iii", "Return", "Return")
    assert (written(window, 0)[0], window.score()["chords"][0]) == ("H7", "B7")


def test_an_unticked_row_keeps_the_scores_label_and_a_retyped_one_replaces_it(preview):
    own = score("[Em] C4:4 | [Dm] F4:2 [E] G4:2 | A4:4 | G4:4")
    for replaces, expected in ((True, ["Em", "F7", "G"]), (False, ["Em", "F7", "E"])):
        window = preview(source=own)
        window.set("replace", replaces)
        window.click_row(0, column=None)
        window.click_row(1)
        window.click_row(1, "symbol")
        window.keys(":F7")
        window.press("Write into score")
        window.settle("message.indexOf('Wrote') === 0")
        assert written(window, 0)[:3] == expected


def test_from_one_doubtful_row_to_the_next(preview):
    window = preview()
    visited = []
    for keys in (["N"], ["N"], ["N"], ["P"], ["Space", "N", "N"]):
        window.keys(*keys)
        visited.append(window.evaluate("table.current"))
    assert visited == [1, 4, 1, 4, 1]
    window.keys("Home")
    window.press("Next doubtful")
    assert window.evaluate("table.current") == 1


@pytest.mark.parametrize("minor", [4, 6])
def test_a_click_selects_the_place_and_scrolls_to_it(preview, minor):
    window = preview(minor)
    for row, tick in ((2, 2880), (5, 5760), (0, 0)):
        window.click_row(row)
        window.settle(f"JSON.parse(host.report()).inView === {tick}")
        assert (window.score()["selected"], window.score()["undoSteps"]) == ([tick], 0)


def test_rows_are_not_written_into_another_score(preview):
    window = preview()
    window.evaluate("host.curScore.scoreName = 'Another'")
    assert "Another score is open" in window.press("Write into score")
    assert window.score()["labels"] == []


def test_choices_and_the_last_folder_are_remembered(preview, editor, tmp_path):
    preview().keys("Tab", "Tab", "Space", "Tab", "Tab", "Tab", "Right")
    again = preview()
    assert again.evaluate("Memory.values(choices)") == {
        "symbols": False,
        "numerals": True,
        "replace": True,
        "staff": 1,
    }
    assert again.dialog_folders == [f"{tmp_path / 'Analysen'}/"]
    (editor.plugins / "hmidi-bridge/choices.json").write_text('{"import": {"staff": 9}, "folder": "/gone"}')
    again = preview()
    assert (again.evaluate("Memory.values(choices).staff"), again.dialog_folders) == (
        "usual",
        [f"{tmp_path}/"],
    )


def test_a_typed_file_name_needs_no_dialog_and_replaces_nothing(editor, tmp_path):
    window = editor("Export", 7, TUNE)
    window.keys("Tab", ":a tune", "Return")
    assert (tmp_path / "a tune.mid").read_bytes()[:4] == b"MThd"
    window.keys("Tab", ":.mid", "Return")
    assert "exists already" in window.evaluate("message")
    window = editor("Import", 7, without_labels(TUNE))
    window.keys("Tab", ':"~/a tune.mid"', "Return")
    assert (len(window.evaluate("rows")), window.dialog_types) == (6, [])


def contrast(first, second):
    def light(colour):
        parts = (int(colour[i : i + 2], 16) / 255 for i in (1, 3, 5))
        return 0.05 + sum(
            w * ((p + 0.055) / 1.055) ** 2.4 for w, p in zip((0.2126, 0.7152, 0.0722), parts, strict=True)
        )

    return max(light(first), light(second)) / min(light(first), light(second))


@pytest.mark.parametrize("name", THEMES)
def test_the_window_follows_the_theme(preview, name):
    window = preview(theme=THEMES[name])
    window.keys("Space", "Down", "Down", "S", ":G7", "Return", "Down")
    picture = window.view.grabWindow()
    if folder := os.environ.get("HMIDI_SCREENSHOTS"):
        picture.save(f"{folder}/stand-in-{name}.png")
    assert picture.pixelColor(3, 3).name().upper() == THEMES[name]["backgroundPrimaryColor"]
    colours = window.evaluate("colours")
    pairs = [(ink, paper) for ink in ("text", "faint", "error", "warning") for paper in ("window", "field")]
    assert (
        min(contrast(colours[ink], colours[paper]) for ink, paper in [*pairs, ("onAccent", "accent")]) > 4.5
    )


@pytest.mark.parametrize("change", ["program = '/moved/python'", "command = []"])
def test_a_missing_bridge_is_told_before_any_work(editor, change):
    editor.record.write_text(f"{editor.record.read_text()}{change};")
    window = editor("Export", 6, TUNE)
    assert 'Run "hmidi-bridge install-plugin" in a terminal' in window.evaluate("message")
    assert window.evaluate("failed")


def test_protocol_1_keeps_its_cadence_form(preview, editor, saved, tmp_path):
    snapshot = preview().evaluate("Snapshot.take(host)")
    request = {
        "protocol": 1,
        "action": "import",
        "path": str(saved("a.mid", to_midi(TUNE))),
        "score": snapshot,
    }
    run_cli("plugin", saved("request.json", json.dumps(request)), tmp_path / "answer.json")
    answer = json.loads((tmp_path / "answer.json").read_text())
    assert (answer["protocol"], answer["plan"]["add"][-1]["text"]) == (1, "I|PAC")
