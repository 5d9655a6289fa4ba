"""The plugin's files in a Qt 6 engine, against a stand-in for MuseScore 4.4 and 4.7 that has their traps."""

import json
import os
import time
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import Property, QObject, QProcess, QUrl, Slot
from PySide6.QtGui import QGuiApplication
from PySide6.QtQml import QQmlExpression, qmlContext, qmlRegisterType
from PySide6.QtQuick import QQuickItem, QQuickView

from hmidi_bridge.model.timeline import rescaled, unfolded

ELEMENTS = (
    "CHORD REST HARMONY STAFF_TEXT FRET_DIAGRAM FIGURED_BASS DYNAMIC TEMPO_TEXT MARKER JUMP VOLTA BAR_LINE"
)
QQuickView.setSceneGraphBackend("software")
APPLICATION = QGuiApplication(["tests", "-platform", "offscreen"])


def _constant(value):
    return Property("QVariant", lambda _: value, constant=True)


class NativeHost(QQuickItem):
    Element = _constant({name: number for number, name in enumerate(ELEMENTS.split(), 1)})
    Segment = _constant({"ChordRest": 0x2000, "TimeTick": 0x1000})
    Placement = _constant({"ABOVE": 0, "BELOW": 1})


class NativeProcess(QProcess):
    """There is no start(command) that works."""

    @Slot(str, "QStringList")
    def startWithArgs(self, program, arguments):
        QProcess.start(self, program, arguments)

    @Slot(int, result=bool)
    def waitForFinished(self, milliseconds):
        return QProcess.waitForFinished(self, milliseconds)


class FileIO(QObject):
    """It writes only text, and only under the temporary folder."""

    temporary = Path()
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
        return (
            Path(self._source).parent == self.temporary
            and self.temporary.is_dir()
            and Path(self._source).write_text(text, "ascii") > 0
        )

    @Slot(result=bool)
    def remove(self):
        return Path(self._source).parent == self.temporary and not os.remove(self._source)


for kind in (NativeHost, NativeProcess):
    qmlRegisterType(kind, "StandIn", 1, 0, kind.__name__)
qmlRegisterType(FileIO, "FileIO", 3, 0, "FileIO")


def score_data(piece, selection=None, hide_symbols=False):
    """A piece in 4/4 with one voice a part, for the stand-in."""
    piece = rescaled(piece, 480)
    labels = [
        (s.start, 0, "" if hide_symbols else s.symbol) for s in piece.sections if s.symbol and not s.carried
    ]
    labels += [(s.start, 1, s.label) for s in piece.sections if s.label]
    endings = [
        list(run) for passes, run in groupby(piece.measures, lambda measure: measure.endings) if passes
    ]
    return {
        "sharps": piece.signatures[0].sharps,
        "seconds": round(unfolded(piece).end / 960),
        "staves": len(piece.parts),
        "selection": selection,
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
            }
            for m in piece.measures
        ],
        "notes": [
            {
                "tick": n.start,
                "ticks": n.duration,
                "track": 4 * index,
                "pitch": n.midi,
                "tpc": n.pitch.fifths + 14,
                "tied": n.tied,
            }
            for index, part in enumerate(piece.parts)
            for n in part.notes
        ],
        "labels": [dict(zip(("tick", "type", "text"), label, strict=True)) for label in labels],
        "endings": [
            {"tick": run[0].start, "ticks": run[-1].end - run[0].start, "passes": str(run[0].endings[0])}
            for run in endings
        ],
    }


class Editor(QObject):
    """One menu entry's window. `musicxml` is what 4.7's writeScore writes; 4.4's returns false."""

    def __init__(self, entry, minor, data, musicxml=None, chosen=""):
        super().__init__()
        self._minor, self.data, self.musicxml, self.chosen = minor, data, musicxml, chosen
        self.dialog_types, self.complaints = [], []
        self.view = QQuickView()
        self.view.engine().addImportPath(str(Path(__file__).parent / "plugin/musescore4"))
        self.view.engine().warnings.connect(lambda found: self.complaints.extend(map(str, found)))
        self.view.rootContext().setContextProperty("world", self)
        self.view.setSource(QUrl.fromLocalFile(entry))
        assert self.view.errors() == []
        self.host = self.view.rootObject()
        self.page = self.host.childItems()[0].childItems()[0]
        self.view.show()
        self.settle()

    @Slot(result=int)
    def minor(self):
        return self._minor

    @Slot(result=str)
    def scoreJson(self):
        return json.dumps(self.data) if self.data else ""

    @Slot(int, result=str)
    def choose(self, dialog_type):
        self.dialog_types.append(dialog_type)
        return str(self.chosen)

    @Slot(str, result=bool)
    def writeScore(self, path):
        return self._minor >= 7 and self.musicxml is not None and Path(path).write_bytes(self.musicxml) > 0

    def evaluate(self, code):
        expression = QQmlExpression(qmlContext(self.page), self.page, f"JSON.stringify([{code}])")
        value, _ = expression.evaluate()
        assert not expression.hasError(), expression.error().toString()
        return json.loads(value)[0]

    def settle(self):
        deadline = time.monotonic() + 120
        while not self.evaluate("bridge !== null && !busy"):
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

    def set(self, name, value):
        self.evaluate(
            f"choices.filter(function (choice) {{ return choice.name === '{name}'; }})[0].value = {json.dumps(value)}"
        )

    def score(self):
        return json.loads(self.evaluate("host.report()"))
