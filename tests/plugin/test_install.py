import json
import plistlib
import sys

import pytest

from support import run_cli


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "USERPROFILE", "PATH", "PROGRAMFILES"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


def installed(home):
    return sorted(
        path.parent.parent.relative_to(home).as_posix() for path in home.rglob("HarmonicMIDI_Export.qml")
    )


def test_every_musescore_is_found(home, saved):
    saved(".config/user-dirs.dirs", 'XDG_DOCUMENTS_DIR="$HOME/Dokumente"\n')
    saved("Dokumente/MuseScore4/Scores/a", "")
    saved(".config/MuseScore/MuseScore3.ini", f"[application]\npaths\\myPlugins={home.as_posix()}/M\\xe9/x\n")
    saved("snap/musescore/current/Documents/MuseScore3/Scores/a", "")
    saved(".var/app/org.musescore.MuseScore/config/a", "")
    result = run_cli("install-plugin")
    assert installed(home) == [
        "Dokumente/MuseScore4/Plugins",
        "Mé/x",
        "snap/musescore/current/Documents/MuseScore3/Plugins",
    ]
    assert "Plugin Manager" in result.out
    assert "flatpak override" in result.out
    assert run_cli("install-plugin", "--uninstall").status == 0
    assert installed(home) == []


def test_an_application_that_was_never_started_is_found(home, saved):
    saved("Applications/MuseScore 4.app/Contents/a", "")
    saved("MuseScore 3/bin/MuseScore3.exe", "")
    run_cli("install-plugin")
    assert installed(home) == ["Documents/MuseScore3/Plugins", "Documents/MuseScore4/Plugins"]


@pytest.mark.parametrize(
    "sign",
    [
        "Documents/MuseScoreStudio5/Scores/a",
        ".config/MuseScore/MuseScoreStudio5.ini",
        "Applications/MuseScore Studio 5.app/Contents/a",
        "MuseScore 5/bin/MuseScoreStudio5.exe",
    ],
)
def test_musescore_5_is_found(home, saved, sign):
    saved(sign, "")
    run_cli("install-plugin")
    assert installed(home) == ["Documents/MuseScoreStudio5/Plugins"]


def test_the_settings_of_macos_name_a_moved_or_translated_folder(home, saved):
    for name, folder, form in (
        ("MuseScore4", "Noten/Erweiterungen", plistlib.FMT_BINARY),
        ("MuseScore3", "Documents/MuseScore3/Doplňky", plistlib.FMT_XML),
    ):
        values = {"application.paths.myPlugins": str(home / folder)}
        saved(f"Library/Preferences/org.musescore.{name}.plist", plistlib.dumps(values, fmt=form))
        saved(f"Documents/{name}/Scores/a", "")
    saved("Library/Preferences/org.musescore.MuseScoreStudio5.plist", "<?xml version='1.0'?><plist><dict>")
    run_cli("install-plugin")
    assert installed(home) == [
        "Documents/MuseScore3/Doplňky",
        "Documents/MuseScoreStudio5/Plugins",
        "Noten/Erweiterungen",
    ]


def test_without_musescore_it_asks_for_the_folder(home):
    result = run_cli("install-plugin")
    assert result.status == 1
    assert "--dir" in result.err


def test_an_update_replaces_the_old_copy_and_records_the_bridge(home, saved):
    run_cli("install-plugin", "--dir", home)
    old, foreign = saved("hmidi-bridge/Old.qml", ""), saved("other.qml", "")
    run_cli("install-plugin", "--dir", home)
    assert not old.exists()
    assert foreign.exists()
    assert json.dumps(sys.executable) in (home / "hmidi-bridge/lib/installation.js").read_text()


def test_a_folder_of_the_same_name_is_left_alone(home, saved):
    mine = saved("hmidi-bridge/notes.txt", "mine")
    assert run_cli("install-plugin", "--dir", home).status == 1
    run_cli("install-plugin", "--dir", home, "--uninstall")
    assert list(mine.parent.iterdir()) == [mine]


def test_a_request_in_another_protocol_gets_an_answer(saved, tmp_path):
    assert run_cli("plugin", saved("request.json", '{"protocol": 99}'), tmp_path / "answer.json").status == 1
    assert "install-plugin" in json.loads((tmp_path / "answer.json").read_text())["error"]
