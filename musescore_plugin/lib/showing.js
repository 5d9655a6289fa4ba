.pragma library
.import "versions.js" as Versions

// Selects a place in the score and brings it into view. Every version has another way.

// The top staff's note or rest that sounds at a tick, and those beside it.
function around(host, tick) {
    var cursor = host.curScore.newCursor();
    var found = { before: null, here: null, after: null };
    var measures = 0;
    cursor.rewind(0);
    for (var next = cursor.measure.nextMeasure; next && next.firstSegment.tick <= tick; next = next.nextMeasure) {
        if (measures++)
            cursor.nextMeasure();
    }
    for (; cursor.segment && cursor.tick <= tick; cursor.next()) {
        found.before = found.here;
        found.here = cursor.element;
    }
    found.after = cursor.segment ? cursor.element : null;
    return found;
}

// A chord cannot be selected, only its notes.
function selectable(element) {
    return element.notes ? element.notes[element.notes.length - 1] : element;
}

// The editor draws a new selection when a command ends. An empty one leaves nothing to undo.
function select(score, element) {
    score.startCmd();
    score.selection.select(selectable(element));
    score.endCmd();
}

// -1 unless one note or rest is selected.
function selectedTick(host) {
    var elements = host.curScore.selection.elements;
    var element = elements.length === 1 && (elements[0].type === host.Element.NOTE || elements[0].type === host.Element.REST) ? elements[0] : null;
    while (element && element.type !== host.Element.SEGMENT)
        element = element.parent;
    return element ? element.tick : -1;
}

// Before 3.5 a plugin cannot select, but it can go there as the arrow keys do.
function walk(host, tick, takeKeyboard) {
    function run(command) {
        host.cmd(command);
        takeKeyboard();
    }
    function repeat(command, goesOn) {
        for (var last = -1, now = selectedTick(host); now !== last && goesOn(now); last = now, now = selectedTick(host))
            run(command);
    }
    if (selectedTick(host) < 0)
        ["escape", "select-all", "prev-chord"].forEach(run);
    repeat("prev-measure", function (now) { return now > tick; });
    repeat("next-measure", function (now) { return now < tick; });
    repeat("next-chord", function (now) { return now < tick; });
    repeat("prev-chord", function (now) { return now > tick; });
}

// 3.x takes the keyboard for a moment after each command, and an arrow key would then change a pitch.
function keepsKeyboard(host) {
    return host.mscoreVersion >= 40000;
}

function show(host, tick, takeKeyboard) {
    var score = host.curScore;
    if (!Versions.has(score.selection, "select")) {
        walk(host, tick, takeKeyboard);
        return;
    }
    var place = around(host, tick);
    if (host.mscoreVersion >= 40000 && !Versions.has(score, "showElementInScore") && (place.after || place.before)) {
        // Before 4.6 the view follows only a move of the selection.
        select(score, place.after || place.before);
        host.cmd(place.after ? "prev-chord" : "next-chord");
    }
    select(score, place.here);
    if (Versions.has(score, "showElementInScore"))
        score.showElementInScore(selectable(place.here));
    else if (host.mscoreVersion < 40000)
        host.cmd("top-chord");
    takeKeyboard();
}
