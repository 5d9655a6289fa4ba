.pragma library
.import "editing.js" as Editing
.import "snapshot.js" as Snapshot
.import "versions.js" as Versions

// What the menu entries do. Each function hands its answer to `done`.

var INTRODUCTIONS = {
    "export": "Saves the open score as a MIDI file that carries its chord symbols and Roman numerals.",
    "import": "Choose a HarmonicMIDI file, a labelled score, a harmony table or RomanText.",
    "reduce": "Arranges the score, or the selected measures, for piano as a new score. A solo part stays on a staff above the piano."
};

function withScore(host, request) {
    request.score = host.curScore ? Snapshot.take(host) : null;
    return request;
}

// `request` has the action, and any of path, options and selection.
function ask(host, bridge, request, done) {
    bridge.ask(withScore(host, request), done);
}

// What tells the open score from another one, or from itself with its measures moved.
function identity(host) {
    var score = host.curScore;
    return score ? JSON.stringify([score.scoreName, score.nmeasures, score.nstaves]) : "";
}

function fingerprint(host) {
    return host.curScore ? identity(host) + JSON.stringify(Snapshot.annotations(host)) : "";
}

// Asks anew, since the score may have been edited while the preview was open.
function askAndApply(host, bridge, request, done) {
    var before = fingerprint(host);
    ask(host, bridge, request, function (answer) {
        if (!answer.error && (!answer.plan || fingerprint(host) !== before))
            answer = { error: "The score was changed or closed in the meantime. Nothing was written; try again." };
        if (!answer.error) {
            try {
                var unplaced = Editing.apply(host, answer.plan);
                answer.summary = answer.plan.summary;
                answer.warnings = unplaced.map(function (label) {
                    return label + " was left out: this MuseScore cannot put a label there.";
                }).concat(answer.plan.warnings, answer.warnings);
            } catch (error) {
                answer = { error: "MuseScore refused the labels, and the score is as it was: " + error };
            }
        }
        done(answer);
    });
}

// The reduction is a file, which opens as a new score.
function askAndOpen(host, bridge, request, done) {
    request.solo = Object.keys(request.options).filter(function (name) {
        return name.indexOf("solo ") === 0 && request.options[name];
    }).map(function (name) { return parseInt(name.slice(5)); });
    request.selection = host.curScore ? Snapshot.selection(host) : null;
    request.staves = request.selection ? Snapshot.selectedStaves(host) : null;
    request.editor = Versions.programToOpenScores(host);
    ask(host, bridge, request, function (answer) {
        if (!answer.error && !(request.editor ? answer.opened : host.readScore(answer.file)))
            answer.summary += " If it does not open, use File > Open.";
        done(answer);
    });
}

function reductionChoices(score) {
    var found = [
        { name: "level", text: "Level", value: "full", values: ["easy", "medium", "full"] },
        { name: "symbols", text: "Chord symbols", value: false },
        { name: "numerals", text: "Roman numerals", value: false },
        { name: "color_nonchord", text: "Colour non-chord tones", value: false }
    ];
    // With the part's name in it, a remembered choice is not taken for another score's part.
    for (var index = 0; score.parts.length > 1 && index < score.parts.length; ++index) {
        var name = (Snapshot.partName(score.parts[index]) || "").replace(/<[^>]*>/g, "").replace(/\s+/g, " ") || "part " + (index + 1);
        found.push({ name: "solo " + index + " " + name, text: "Solo: " + name, value: false });
    }
    return found;
}

// The window's choices: a switch has a boolean value, and any other has `values` to step through.
function choices(host, task) {
    if (task === "export") {
        return [
            { name: "repeats", text: "Play repeats", value: true },
            { name: "markers", text: "Markers for DAWs", value: false },
            { name: "xf", text: "Yamaha XF chords", value: false },
            { name: "chord_track", text: "A track that plays the chords", value: false },
            { name: "as_written", text: "Notes as written", value: false }
        ];
    }
    if (!host.curScore)
        return [];
    if (task === "reduce")
        return reductionChoices(host.curScore);
    var staves = ["usual"];
    for (var staff = 1; staff <= host.curScore.nstaves; ++staff)
        staves.push(staff);
    var found = [
        { name: "symbols", text: "Chord symbols", value: true },
        { name: "numerals", text: "Roman numerals", value: true },
        { name: "replace", text: "Replace labels", value: task === "import" },
        { name: "staff", text: "Staff", value: staves[0], values: staves }
    ];
    if (task === "analyze")
        found.push({ name: "color_nonchord", text: "Colour non-chord tones", value: false });
    return found;
}
