"""The plugin's files in a Qt 6 engine, against a stand-in for MuseScore 4.4 to 4.7 that has its traps."""

import json
import os
import time
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import Property, QObject, QPoint, QProcess, Qt, QTimer, QUrl, Slot
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtQml import QQmlExpression, qmlContext, qmlRegisterType
from PySide6.QtQuick import QQuickItem, QQuickView
from PySide6.QtTest import QTest

from hmidi_bridge.model.timeline import rescaled, unfolded
from support import run_cli

ELEMENTS = (
    "CHORD REST HARMONY STAFF_TEXT FRET_DIAGRAM FIGURED_BASS DYNAMIC TEMPO_TEXT MARKER JUMP VOLTA BAR_LINE"
    " FERMATA LAYOUT_BREAK"
)
# Some of the editor's own, which are application-wide.
SHORTCUTS = "Return Space Tab Shift+Tab Esc Up Down Left Right Home End N P R S G A 7 Ctrl+Z"
QQuickView.setSceneGraphBackend("software")
APPLICATION = QGuiApplication(["tests", "-platform", "offscreen"])


def _constant(value):
    return Property("QVariant", lambda _: value, constant=True)


class NativeHost(QQuickItem):
    Element = _constant({name: number for number, name in enumerate(ELEMENTS.split(), 1)})
    Segment = _constant({"ChordRest": 0x2000, "TimeTick": 0x1000})
    Placement = _constant({"ABOVE": 0, "BELOW": 1})


class NativeProcess(QProcess):
    """There is no start(command) that works. Unless `is_real`, the bridge runs in this process, to save time."""

    is_real = False

    @Slot(str, "QStringList")
    def startWithArgs(self, program, arguments):
        def answer():
            if os.path.exists(arguments[-2]):
                self.finished.emit(run_cli(*arguments[-3:]).status, QProcess.ExitStatus.NormalExit)

        if self.is_real:
            QProcess.start(self, program, arguments)
        else:
            QTimer.singleShot(0, answer)

    @Slot(int, result=bool)
    def waitForFinished(self, milliseconds):
        return QProcess.waitForFinished(self, milliseconds)


class FileIO(QObject):
    """It writes only text, and only under the temporary folder and the plugins'."""

    temporary = plugins = Path()
    _source = ""
    source = Property(str, lambda self: self._source, lambda self, value: setattr(self, "_source", value))

    @Slot(result=str)
    def tempPath(self):
        return str(self.temporary)

    @Slot(result=str)
    def homePath(self):
        return str(self.temporary.parent)

    @Slot(result=bool)
    def exists(self):
        return os.path.exists(self._source)

    @Slot(result=str)
    def read(self):
        return Path(self._source).read_text("ascii")

    @Slot(str, result=bool)
    def write(self, text):
        path = Path(self._source)
        allowed = path.parent == self.temporary or self.plugins in path.parents
        return allowed and path.parent.is_dir() and path.write_text(text, "ascii") > 0

    @Slot(result=bool)
    def remove(self):
        return Path(self._source).parent == self.temporary and not os.remove(self._source)


for kind in (NativeHost, NativeProcess):
    qmlRegisterType(kind, "StandIn", 1, 0, kind.__name__)
qmlRegisterType(FileIO, "FileIO", 3, 0, "FileIO")


def _chords(piece, ottavas, lets_ring):
    """MuseScore stores the pitch that is printed under an ottava."""
    for staff, part in enumerate(piece.parts):
        for tick, group in groupby(part.notes, lambda note: note.start):
            notes = list(group)
            shift = sum(by for line, start, end, by in ottavas if line == staff and start <= tick < end)
            yield {
                "tick": tick,
                "ticks": notes[0].duration,
                "track": 4 * staff,
                "fermata": notes[0].fermata,
                "notes": [
                    {
                        "pitch": note.midi - shift,
                        "tpc": note.pitch.fifths + 14,
                        "tie": "Tie" if note.tied else "LaissezVib" if tick in lets_ring else "",
                    }
                    for note in notes
                ],
            }


def score_data(piece, symbols=None, ottavas=(), lets_ring=(), **more):
    """A piece in 4/4 with one voice a part, for the stand-in.

    `symbols` are the texts of its chord symbols, and each of `ottavas` is a staff, two ticks and semitones.
    `more` can have `selection`, `selectedStaves`, `spelling` (from 0 to 4), `smallMinor`, `fresh` (from
    MusicXML), `diagrams`, `playsRepeats`, `openPart`, and `partFifths` for a player's part that is transposed.
    """
    piece = rescaled(piece, 480)
    named = [s for s in piece.sections if s.symbol and not s.carried]
    texts = symbols or [section.symbol for section in named]
    labels = [(section.start, 0, text) for section, text in zip(named, texts, strict=True)]
    labels += [(s.start, 1, s.label) for s in piece.sections if s.label]
    first_played = {measure.mc: measure.start for measure in reversed(unfolded(piece).measures)}
    endings = [
        list(run) for passes, run in groupby(piece.measures, lambda measure: measure.endings) if passes
    ]
    return {
        "sharps": piece.signatures[0].sharps,
        "seconds": round(unfolded(piece).end / 960),
        "staves": len(piece.parts),
        "name": "Stand-in",
        "spelling": 0,
        "playsRepeats": True,
        "ottavas": ottavas,
        "parts": [
            {
                "longName": part.name,
                "startTrack": 4 * index,
                "endTrack": 4 * index + 4,
                "midiProgram": part.program,
            }
            for index, part in enumerate(piece.parts)
        ],
        "measures": [
            {
                "start": m.start,
                "ticks": m.length,
                "irregular": m.number == "0",
                "repeatStart": m.repeat_start,
                "repeatEnd": m.repeat_times > 0,
                "repeatCount": m.repeat_times or 2,
                "firstPlayed": first_played[m.mc],
            }
            for m in piece.measures
        ],
        "chords": list(_chords(piece, ottavas, lets_ring)),
        "labels": [dict(zip(("tick", "type", "text"), label, strict=True)) for label in labels],
        "endings": [
            {
                "tick": run[0].start,
                "ticks": run[-1].end - run[0].start,
                "passes": ", ".join(map(str, run[0].endings)),
            }
            for run in endings
        ],
    } | more


class Editor(QObject):
    """One menu entry's window. `musicxml` is what 4.7's writeScore writes; before, it returns false."""

    def __init__(self, entry, minor, data, musicxml=None, chosen="", theme=None):
        super().__init__()
        self._minor, self.data, self.musicxml, self.chosen = minor, data, musicxml, chosen
        self.dialog_types, self.dialog_folders, self.complaints, self.shortcuts = [], [], [], []
        self.opened = []
        self.view = QQuickView()
        self.view.engine().addImportPath(str(Path(__file__).parent / "plugin/musescore4"))
        self.view.engine().warnings.connect(lambda found: self.complaints.extend(map(str, found)))
        self.view.rootContext().setContextProperty("world", self)
        if theme:
            self.view.rootContext().setContextProperty("ui", {"theme": theme})
        for keys in SHORTCUTS.split():
            shortcut = QShortcut(
                QKeySequence(keys), self.view, context=Qt.ShortcutContext.ApplicationShortcut
            )
            shortcut.activated.connect(lambda keys=keys: self.shortcuts.append(keys))
        self.view.setSource(QUrl.fromLocalFile(entry))
        assert self.view.errors() == []
        self.host = self.view.rootObject()
        self.page = self.host.childItems()[0].childItems()[0]
        self.view.show()
        self.view.requestActivate()
        self.settle()

    @Slot(result=int)
    def minor(self):
        return self._minor

    @Slot(result=str)
    def scoreJson(self):
        return json.dumps(self.data) if self.data else ""

    @Slot(int, str, result=str)
    def choose(self, dialog_type, folder):
        self.dialog_folders.append(folder)
        self.dialog_types.append(dialog_type)
        return str(self.chosen)

    @Slot(str, result=bool)
    def writeScore(self, path):
        return self._minor >= 7 and self.musicxml is not None and Path(path).write_bytes(self.musicxml) > 0

    @Slot(str, result=bool)
    def readScore(self, path):
        self.opened += [path] * (self._minor >= 7)
        return self._minor >= 7

    def evaluate(self, code):
        expression = QQmlExpression(qmlContext(self.page), self.page, f"JSON.stringify([{code}])")
        value, _ = expression.evaluate()
        assert not expression.hasError(), expression.error().toString()
        return json.loads(value)[0]

    def settle(self, condition="true"):
        deadline = time.monotonic() + 20
        while not self.evaluate(f"bridge !== null && !busy && {condition}"):
            assert time.monotonic() < deadline
            APPLICATION.processEvents()
            time.sleep(0.005)
        APPLICATION.processEvents()
        assert self.complaints == []

    def press(self, button):
        assert button in self.evaluate("buttons")
        self.evaluate(f"press({json.dumps(button)})")
        self.settle()
        return self.evaluate("message")

    def keys(self, *keys):
        """Each is a key's name, or characters to type after a colon."""
        for key in keys:
            for one in key[1:] if key[0] == ":" else ():
                QTest.keyClick(self.view, one)
            if key[0] != ":":
                QTest.keySequence(self.view, QKeySequence(key))
            self.settle("!(page.table && page.table.afterCheck)")

    def click_row(self, index, column="measure"):
        x = f"table.columnX(table.columnNumber('{column}')) + 9" if column else 12
        point = self.evaluate(f"table.mapToItem(null, {x}, 36 + {index} * table.rowHeight)")
        QTest.mouseClick(self.view, Qt.MouseButton.LeftButton, pos=QPoint(int(point["x"]), int(point["y"])))
        self.settle()

    def close(self):
        """Two windows with one shortcut would both lose it."""
        for shortcut in self.view.findChildren(QShortcut):
            shortcut.setEnabled(False)
        self.view.close()

    def warnings(self):
        return " ".join(self.evaluate("warnings"))

    def set(self, name, value):
        self.evaluate(
            f"choices.filter(function (choice) {{ return choice.name === '{name}'; }})[0].value = {json.dumps(value)}"
        )

    def score(self):
        report = json.loads(self.evaluate("host.report()"))
        assert report["neverAdded"] == 0, "MuseScore would crash after the score is closed"
        return report
