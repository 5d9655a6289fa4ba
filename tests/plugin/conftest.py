import json

import pytest

import hmidi_bridge
from support import missing, run_cli


class StandIn:
    """Opens the installed plugin's windows against the stand-in for MuseScore 4."""

    def __init__(self, home, monkeypatch):
        try:
            import musescore4
        except ImportError as error:
            missing(f"PySide6 with its system libraries ({error})")
        self.qt, self.home, self.monkeypatch, self.windows = musescore4, home, monkeypatch, []
        for name in ("HOME", "USERPROFILE", "XDG_DATA_HOME", "LOCALAPPDATA"):
            monkeypatch.setenv(name, str(home))
        self.plugins = musescore4.FileIO.plugins = home / "Plug-ins für Dvořák"
        assert run_cli("install-plugin", "--dir", self.plugins).status == 0
        self.record = self.plugins / "hmidi-bridge/lib/installation.js"
        musescore4.FileIO.temporary = home / "temp"
        (home / "temp").mkdir()

    def __call__(self, entry, minor, source, chosen="", musicxml=None, theme=None, **more):
        data = source and self.qt.score_data(hmidi_bridge.read(source), **more)
        path = self.plugins / f"hmidi-bridge/HarmonicMIDI_{entry}.qml"
        for window in self.windows:
            window.close()
        self.windows.append(window := self.qt.Editor(path, minor, data, musicxml, chosen, theme))
        if entry == "Import" and chosen:
            window.press("Choose file…")
        return window

    def use_real_process(self):
        self.monkeypatch.setattr(self.qt.NativeProcess, "is_real", True)

    def opened_recently(self, *entries):
        folder = self.home / "MuseScore/MuseScore4"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "recent_files.json").write_text(json.dumps(entries, default=str))


@pytest.fixture
def editor(tmp_path, monkeypatch):
    stand_in = StandIn(tmp_path, monkeypatch)
    yield stand_in
    assert not list((tmp_path / "temp").glob("*"))
    for window in stand_in.windows:
        window.close()
        window.view.deleteLater()
