"""Debian's MuseScore 3 without a window: converting files, and running the plugin's own code."""

import json
import os
import subprocess

from support import program, run_cli

# The window's flows, with the event loop's waiting done by hand.
_DRIVER = """
import QtQuick 2.9
import MuseScore 3.0
import FileIO 3.0
import "hmidi-bridge/lib/bridge.js" as Bridge
import "hmidi-bridge/lib/tasks.js" as Tasks

MuseScore {
    id: host
    menuPath: "Plugins.Driver"
    QProcess { id: process }
    FileIO { id: file }
    onRun: {
        var answers = [];
        var bridge = new Bridge.Bridge(host, process, file);
        STEPS.forEach(function (request) {
            var began = Date.now();
            if (request.action === "writeScore") {
                host.writeScore(curScore, file.tempPath() + "/own.musicxml", "musicxml");
                answers.push({ seconds: (Date.now() - began) / 1000 });
                return;
            }
            try {
                Tasks[request.apply ? "askAndApply" : "ask"](host, bridge, request, function (answer) {
                    answer.seconds = (Date.now() - began) / 1000;
                    answers.push(answer);
                });
                process.waitForFinished(120000);
            } catch (error) {
                answers.push({ error: error + " " + error.stack });
            }
        });
        file.source = ANSWERS;
        file.write(Bridge.asciiJson(answers));
    }
}
"""


class MuseScore:
    def __init__(self, folder):
        self.program = program("mscore3", "musescore3")
        self.folder = folder
        self.temporary = folder / "temp"
        self.temporary.mkdir(parents=True, exist_ok=True)
        self.plugins = folder / "Documents/MuseScore3/Plugins"
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("QT_", "QML", "XDG_"))
        } | {
            "HOME": str(folder),
            "TMPDIR": str(self.temporary),
            "QT_QPA_PLATFORM": "offscreen",
            "LC_ALL": "C.UTF-8",
        }

    def _job(self, source, output, **more):
        job = self.folder / "job.json"
        job.write_text(json.dumps([{"in": str(source), "out": str(output), **more}]))
        done = subprocess.run(
            [self.program, "-j", job], env=self.environment, capture_output=True, timeout=300
        )
        assert done.returncode == 0, done.stderr.decode()
        return output

    def convert(self, source, output):
        return self._job(source, output)

    def install(self):
        assert run_cli("install-plugin", "--dir", self.plugins).status == 0

    def run(self, source, *requests, save_as=None):
        """Open a score, send each request as the window would, and return the answers."""
        if not self.plugins.exists():
            self.install()
        answers = self.folder / "answers.json"
        answers.unlink(missing_ok=True)
        driver = _DRIVER.replace("STEPS", json.dumps(requests, default=str)).replace(
            "ANSWERS", json.dumps(str(answers))
        )
        (self.plugins / "driver.qml").write_text(driver)
        self._job(source, save_as or self.folder / "unused.mscx", plugin=str(self.plugins / "driver.qml"))
        return json.loads(answers.read_text())
