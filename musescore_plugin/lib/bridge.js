.pragma library
.import "installation.js" as Installation
.import "versions.js" as Versions

// One request to hmidi-bridge at a time, through files that are removed afterwards.

var PROTOCOL = 2;
var REINSTALL = "Run \"hmidi-bridge install-plugin\" in a terminal, then restart MuseScore.";
var FIND_AGAIN = REINSTALL + " If the terminal does not know that command, install hmidi-bridge again first.";

// FileIO writes in the locale's encoding, so only ASCII is safe.
function asciiJson(value) {
    return JSON.stringify(value).replace(/[\u007f-\uffff]/g, function (sign) {
        return "\\u" + ("000" + sign.charCodeAt(0).toString(16)).slice(-4);
    });
}

// `process` is a QProcess, and `file` a FileIO.
function Bridge(host, process, file) {
    var running = null;

    function exists(path) {
        file.source = path;
        return file.exists();
    }

    function finish(answer) {
        var job = running;
        if (!job)
            return;
        running = null;
        [job.request, job.answer, job.score].forEach(function (path) {
            if (exists(path))
                file.remove();
        });
        job.done(answer);
    }

    function readAnswer(status) {
        if (!running)
            return;
        try {
            var answer = JSON.parse(exists(running.answer) ? file.read() : "");
        } catch (unreadable) {
            finish({ error: "hmidi-bridge gave no answer (exit status " + status + "). It may have been moved, removed or replaced by another version. " + running.advice });
            return;
        }
        if (answer.protocol !== PROTOCOL)
            answer = { error: "This plugin does not fit hmidi-bridge " + answer.version + ". " + REINSTALL };
        else if (answer.version !== Installation.version && !answer.error)
            answer.warnings.push("The plugin is from hmidi-bridge " + Installation.version + ", and " + answer.version + " is installed. " + REINSTALL);
        finish(answer);
    }

    process.finished.connect(readAnswer);
    process.errorOccurred.connect(function () {
        if (running && running.starting)
            finish({ error: "hmidi-bridge could not be started from " + Installation.program + ". " + running.advice });
    });
    process.started.connect(function () {
        if (running)
            running.starting = false;
    });

    // Empty if the program is where it was installed, or if a Flatpak cannot see there.
    this.whyMissing = function () {
        if (!Installation.command.length)
            return "This copy of the plugin does not know where hmidi-bridge is. " + FIND_AGAIN;
        if (exists("/.flatpak-info") || exists(Installation.program))
            return "";
        return "hmidi-bridge was not found at " + Installation.program + ", so it has been moved or removed. " + FIND_AGAIN;
    };

    // `done` gets the answer, which has `error` if anything failed.
    this.ask = function (request, done) {
        // A Flatpak has a temporary folder of its own, and has to ask to run a program outside.
        var sandboxed = exists("/.flatpak-info");
        var folder = sandboxed ? Installation.folder : file.tempPath();
        var stem = folder + "/hmidi-bridge-" + Date.now() + "-" + Math.random().toString(36).slice(2);
        running = {
            request: stem + ".json",
            answer: stem + ".answer.json",
            score: stem + ".musicxml",
            advice: sandboxed ? "Run \"flatpak override --user --talk-name=org.freedesktop.Flatpak org.musescore.MuseScore\" in a terminal. " + FIND_AGAIN : FIND_AGAIN,
            starting: true,
            done: done
        };
        if (this.whyMissing()) {
            finish({ error: this.whyMissing() });
            return;
        }
        request.protocol = PROTOCOL;
        if (request.score && request.musicxml !== null)
            request.musicxml = Versions.writeMusicXml(host, running.score) ? running.score : null;
        file.source = running.request;
        if (!file.write(asciiJson(request))) {
            finish({ error: "The temporary folder " + folder + " cannot be written. Make it writable, or free some space on its disk." });
            return;
        }
        var command = Installation.command.concat(["plugin", running.request, running.answer]);
        Versions.start(process, sandboxed ? ["flatpak-spawn", "--host"].concat(command) : command);
    };

    this.stop = function (reason) {
        var job = running;
        if (!job)
            return;
        running = null;
        process.kill();
        process.waitForFinished(2000);
        running = job;
        finish({ error: reason });
    };
}
