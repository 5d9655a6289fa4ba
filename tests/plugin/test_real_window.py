"""MuseScore 3's own window under Xvfb, driven from its menu. HMIDI_SCREENSHOTS names a folder for pictures."""

import os
import subprocess
import time

import pytest
from lxml import etree

from support import SERENADE, SUSANNA, harmony, program, to_midi, without_labels

SETTINGS = """[application]
startup\\firstStart=false
workspace=Basic
[ui]
application\\startup\\showSplashScreen=false
application\\startup\\showStartCenter=false
application\\startup\\showTours=false
application\\startup\\checkUpdate=false
application\\startup\\checkExtensionsUpdate=false
application\\useNativeDialogs=false
"""
ENTRIES = ("Analyze", "Export", "Import", "Reduce")


def wait_for(condition, what):
    deadline = time.monotonic() + 20
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


class Desktop:
    def __init__(self, musescore):
        self.musescore, self.processes = musescore, []
        self.environment = musescore.environment | {"QT_QPA_PLATFORM": "xcb", "QT_QUICK_BACKEND": "software"}

    def start(self, *command, **more):
        process = subprocess.Popen(command, env=self.environment, cwd=self.musescore.folder, **more)
        self.processes.append(process)
        return process

    def open(self, score):
        # Without -noreset the server restarts when its last client leaves, and drops any that is connecting.
        options = ("-noreset", "-displayfd", "1", "-screen", "0", "1500x860x24")
        server = self.start(program("Xvfb"), *options, stdout=subprocess.PIPE)
        self.environment["DISPLAY"] = f":{server.stdout.readline().decode().strip()}"
        self.start(program("openbox"))
        wait_for(lambda: self.xdotool("get_num_desktops"), "the window manager")
        self.musescore.install()
        home = self.musescore.folder
        (home / ".config/MuseScore").mkdir(parents=True, exist_ok=True)
        (home / ".config/MuseScore/MuseScore3.ini").write_text(SETTINGS)
        paths = (self.musescore.plugins / f"hmidi-bridge/HarmonicMIDI_{name}.qml" for name in ENTRIES)
        enabled = "".join(f"<Plugin><path>{path}</path><load>1</load></Plugin>" for path in paths)
        (home / ".local/share/MuseScore/MuseScore3").mkdir(parents=True, exist_ok=True)
        (home / ".local/share/MuseScore/MuseScore3/plugins.xml").write_text(
            f'<museScore version="3.01">{enabled}</museScore>'
        )
        self.start(self.musescore.program, "--no-midi", str(score), stdout=subprocess.DEVNULL)
        self.editor = self.window(f"MuseScore 3.*{score.stem}")
        self.xdotool("windowsize", self.editor, "1500", "830", "windowmove", self.editor, "0", "0")
        time.sleep(2)

    def xdotool(self, *words):
        command = [program("xdotool"), *map(str, words)]
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=60
        ).stdout.split()

    def find(self, title):
        return self.xdotool("search", "--onlyvisible", "--name", title)

    def window(self, title):
        return wait_for(lambda: self.find(title), title)[0]

    def keys(self, window, *keys):
        self.xdotool("windowactivate", "--sync", window)
        time.sleep(0.4)
        self.xdotool("key", "--delay", "150", *keys)

    def menu(self, entry, title):
        self.keys(self.editor, "alt+p", *["Up"] * (len(ENTRIES) - ENTRIES.index(entry)), "Return")
        window = self.window(f"^{title}$")
        self.xdotool("windowmove", window, "810", "170")
        return window

    def choose_file(self, path):
        dialog = self.window("^(Open|Save): ")
        self.keys(dialog, "ctrl+a")
        self.xdotool("type", "--delay", "5", path)
        self.xdotool("key", "Return")
        wait_for(lambda: not self.find("^(Open|Save): "), "the file dialog to close")

    def bridge_answers(self, action):
        """Do something that starts the bridge, and wait until its files have come and gone."""
        folder = self.musescore.temporary
        before = folder.stat().st_mtime_ns
        action()
        wait_for(
            lambda: folder.stat().st_mtime_ns != before and not list(folder.glob("hmidi*")), "the bridge"
        )
        time.sleep(0.7)

    def save(self, score):
        before = score.stat().st_mtime_ns
        self.keys(self.editor, "ctrl+s")
        wait_for(lambda: score.exists() and score.stat().st_mtime_ns != before, "the score to be saved")
        time.sleep(0.3)
        return etree.parse(score)

    def picture(self, name):
        if folder := os.environ.get("HMIDI_SCREENSHOTS"):
            subprocess.run(
                ["import", "-window", "root", f"{folder}/{name}.png"], env=self.environment, check=True
            )


@pytest.fixture
def desktop(musescore):
    desktop = Desktop(musescore)
    yield desktop
    desktop.picture("last")
    for process in reversed(desktop.processes):
        process.kill() if process.args[0] == musescore.program else process.terminate()
        process.communicate()


def test_import_export_and_one_undo_from_the_menu(desktop, musescore, saved, tmp_path):
    score = musescore.convert(
        saved("bare.musicxml", without_labels(SUSANNA.read_bytes())), tmp_path / "Susanna.mscx"
    )
    analysis = saved("my analysis.mid", to_midi(SUSANNA))
    before = etree.parse(score)
    desktop.open(score)

    window = desktop.menu("Import", "Import HarmonicMIDI")
    desktop.keys(window, "Return")
    desktop.bridge_answers(lambda: desktop.choose_file(analysis))
    desktop.bridge_answers(lambda: desktop.keys(window, "Return"))
    desktop.picture("import")
    assert desktop.xdotool("getactivewindow") == [window]
    desktop.keys(window, "Escape")

    window = desktop.menu("Export", "Export HarmonicMIDI")
    desktop.keys(window, "Return")
    # The dialog opens in the folder of the import.
    desktop.bridge_answers(lambda: desktop.choose_file("out 100%.mid"))
    desktop.picture("export")
    desktop.keys(window, "Escape")
    assert harmony(tmp_path / "out 100%.mid", "onset", "symbol", "numeral") == harmony(
        analysis, "onset", "symbol", "numeral"
    )
    assert len(desktop.save(score).findall(".//Harmony")) == len(harmony(SUSANNA))

    desktop.keys(desktop.editor, "ctrl+z")
    after = desktop.save(score)
    assert after.xpath("//Harmony | //StaffText") == []
    assert after.xpath("//pitch/text()") == before.xpath("//pitch/text()")

    desktop.bridge_answers(lambda: desktop.menu("Analyze", "Analyze harmony"))
    window = desktop.window("^Analyze harmony$")
    desktop.keys(window, "space", "Down", "s")
    desktop.bridge_answers(lambda: desktop.xdotool("type", "--delay", "5", "G7/B"))
    desktop.keys(window, "Return", "g")
    time.sleep(1)
    wait_for(lambda: desktop.xdotool("getactivewindow") == [window], "the window to come back")
    desktop.bridge_answers(lambda: desktop.keys(window, "Return"))
    desktop.picture("analyze")
    written = desktop.save(score)
    assert len(written.findall(".//Harmony")) > 8
    assert written.xpath("//StaffText/text/text()")[0] == "F: V65/V"
    assert written.xpath("//LayoutBreak") == before.xpath("//LayoutBreak")
    assert written.xpath("//pitch/text()") == before.xpath("//pitch/text()")


def test_the_reduction_opens_as_a_new_score(desktop, musescore, tmp_path):
    desktop.open(musescore.convert(SERENADE, tmp_path / "Serenade.mscx"))
    window = desktop.menu("Reduce", "Piano reduction")
    desktop.bridge_answers(
        lambda: desktop.keys(window, "Tab", "Tab", "Left", "Tab", "Tab", "space", "Return")
    )
    desktop.window("MuseScore 3.*Serenade.reduced")
    wait_for(lambda: desktop.xdotool("getactivewindow") == [window], "the window with the path")
    desktop.picture("reduce")
    (written,) = musescore.folder.rglob("Serenade.reduced.musicxml")
    assert etree.parse(written).xpath("//part-name/text()") == ["Piano"]
    assert harmony(written, "numeral")[0] == "I"
