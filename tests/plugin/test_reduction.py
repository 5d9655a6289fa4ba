"""The window of Piano reduction, against the stand-in for MuseScore 4."""

import subprocess

import pytest
from lxml import etree

import hmidi_bridge
from hmidi_bridge.plugin import opening
from support import SERENADE, harmony


@pytest.fixture
def started(monkeypatch):
    commands = []
    monkeypatch.setattr(opening, "start_editor", lambda *command: commands.append(command) or True)
    return commands


@pytest.mark.parametrize("minor", [4, 6, 7], ids=["4.4", "4.6", "4.7"])
def test_it_opens_as_a_new_score_and_replaces_no_earlier_one(editor, started, tmp_path, minor):
    (tmp_path / "Documents").mkdir()
    window = editor("Reduce", minor, SERENADE, musicxml=SERENADE.read_bytes())
    paths = [tmp_path / f"Documents/Stand-in.reduced{n}.musicxml" for n in ("", "-2")]
    assert [window.press("Reduce") for _ in paths] == [
        f"Wrote the piano reduction of the whole score to {path}." for path in paths
    ]
    assert (window.opened if minor == 7 else [path for _, path in started]) == list(map(str, paths))
    assert len(window.opened + started) == 2
    (piano,) = hmidi_bridge.read(paths[0]).parts
    assert (piano.staves, harmony(paths[0])) == (2, [])


def test_level_soloist_labels_and_a_typed_name_from_the_keyboard(editor, tmp_path):
    window = editor("Reduce", 7, SERENADE, musicxml=SERENADE.read_bytes())
    window.keys("Tab", ":mine", "Tab", "Right", "Tab", "Tab", "Space", "Tab", "Tab", "Space", "Return")
    expected = hmidi_bridge.reduce(SERENADE, level="easy", solo="Flute")
    piece = hmidi_bridge.read(tmp_path / "mine.musicxml")
    assert [(part.name, {note.midi for note in part.notes}) for part in piece.parts] == [
        (part.name, {note.midi for note in part.notes}) for part in expected.parts
    ]
    assert harmony(piece, "key", "numeral")[0] == ("G", "I")
    assert "exists already" in window.press("Reduce")


@pytest.mark.parametrize(
    ("staves", "told", "top"), [([2, 2], "measures 5 to 6 to", 88), ([3, 4], "5 to 6 of Viola, Cello to", 64)]
)
def test_a_selection_chooses_measures_and_several_parts(editor, staves, told, top):
    data = SERENADE.read_bytes()
    window = editor("Reduce", 7, SERENADE, musicxml=data, selection=[8160, 11520], selectedStaves=staves)
    assert told in window.press("Reduce")
    (path,) = window.opened
    assert etree.parse(path).xpath("//measure/@number | //fifths/text()") == ["5", "1", "6"]
    assert max(note.midi for note in hmidi_bridge.read(path).parts[0].notes) == top


def test_the_path_is_shown_where_no_editor_starts(editor, monkeypatch):
    monkeypatch.setattr(opening, "start_editor", lambda *command: False)
    assert editor("Reduce", 6, SERENADE).press("Reduce").endswith("If it does not open, use File > Open.")


@pytest.mark.parametrize(
    ("program", "command"),
    [
        ("/usr/bin/mscore", ["/usr/bin/mscore"]),
        ("/app/bin/mscore", ["flatpak", "run", "org.musescore.MuseScore"]),
        ("/mounted/bin/mscore4portable", ["/apps/Muse Score.AppImage"]),
    ],
)
def test_the_editor_is_started_as_it_was_installed(monkeypatch, tmp_path, program, command):
    def refuse(words, **_):
        asked.append(words)
        raise FileNotFoundError

    asked = []
    monkeypatch.setenv("APPIMAGE", "/apps/Muse Score.AppImage")
    monkeypatch.setenv("APPDIR", "/mounted")
    monkeypatch.setattr(subprocess, "Popen", refuse)
    assert opening.start_editor(program, path := str(tmp_path / "a; b.musicxml")) is False
    assert asked == [[*command, path]]
