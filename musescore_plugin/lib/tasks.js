.pragma library
.import "editing.js" as Editing
.import "snapshot.js" as Snapshot

// What the three menu entries do. Each function hands its answer to `done`.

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
