.pragma library
.import "layout.js" as Layout
.import "snapshot.js" as Snapshot
.import "versions.js" as Versions

// Carries out the bridge's plan for the open score, as one step that can be undone.

var ROMAN = 1;
var FILLER_PITCH = 60;

// Where each note or rest starts, and which voices each measure uses.
function survey(host) {
    var found = { tracks: {}, used: {} };
    Snapshot.eachChordOrRest(host, function (element, tick, track, measureIndex) {
        if (found.tracks[tick] === undefined)
            found.tracks[tick] = track;
        found.used[measureIndex + " " + track] = true;
    });
    return found;
}

function freeTrack(host, places, label) {
    for (var track = host.curScore.ntracks - 1; track > 0; --track) {
        if (!places.used[label.measure + " " + track] && label.filler_staves.indexOf(Math.floor(track / Snapshot.VOICES)) >= 0)
            return track;
    }
    return -1;
}

// Fills an empty voice up to a label's beat, so that something starts there, and returns a cursor on it.
function fill(host, label, track) {
    var tick = label.measure_tick;
    for (var index = 0; index < label.filler.length; ++index) {
        var cursor = Versions.cursorAt(host, tick, index ? track : 0, label.measure);
        if (!cursor)
            return null;
        cursor.track = track;
        cursor.setDuration(1, label.filler[index]);
        cursor.addNote(FILLER_PITCH);
        tick += 4 * host.division / label.filler[index];
    }
    return Versions.cursorAt(host, label.tick, track, label.measure);
}

// A removed note leaves a rest, which the second round removes.
function removeFiller(host, label, track) {
    for (var round = 0; round < 2; ++round) {
        var segment = Versions.cursorAt(host, label.measure_tick, 0, label.measure).segment;
        var ticks = [];
        for (; segment; segment = segment.nextInMeasure) {
            if (segment.elementAt(track))
                ticks.push(segment.tick);
        }
        ticks.forEach(function (tick) {
            var cursor = Versions.cursorAt(host, tick, track, label.measure);
            var element = cursor && cursor.element;
            if (element && !element.gap && (round || element.type === host.Element.CHORD))
                host.removeElement(element);
        });
    }
}

// Without removeElement, the command that made a filler is taken back. The cursor keeps its place in time,
// and a label that is added there makes the place anew.
function rehearsedCursor(host, places, label) {
    var track = freeTrack(host, places, label);
    if (track < 0)
        return null;
    host.curScore.startCmd();
    var cursor = fill(host, label, track);
    host.curScore.endCmd(true);
    return cursor;
}

// The order of these calls matters: recent versions crash on text for an element that is not yet added.
function addLabel(host, cursor, label) {
    var element = host.newElement(label.kind === "staff-text" ? host.Element.STAFF_TEXT : host.Element.HARMONY);
    cursor.track = label.staff * Snapshot.VOICES;
    cursor.add(element);
    if (label.kind === "numeral")
        element.harmonyType = ROMAN;
    if (label.kind !== "symbol")
        element.placement = host.Placement.BELOW;
    element.text = label.text;
    if (label.kind !== "symbol" || !host.curScore.excerpts.length || !Versions.canRemove(host))
        return element;
    // A part's copy is transposed when it is added, and the first one had no text then.
    var whole = element.clone();
    cursor.add(whole);
    host.removeElement(element);
    return whole;
}

// Returns the new element, or null if the label did not find its beat.
function place(host, places, label, rehearsed) {
    var cursor = rehearsed;
    var filled = -1;
    if (places.tracks[label.tick] !== undefined)
        cursor = Versions.cursorAt(host, label.tick, places.tracks[label.tick], label.measure);
    else if (!cursor)
        cursor = Versions.anchoredCursor(host, label.tick, label.staff * Snapshot.VOICES);
    if (!cursor && label.filler.length && Versions.canRemove(host) && (filled = freeTrack(host, places, label)) >= 0)
        cursor = fill(host, label, filled);
    var element = cursor ? addLabel(host, cursor, label) : null;
    if (filled >= 0)
        removeFiller(host, label, filled);
    return element;
}

function clear(host, plan) {
    var elements = [];
    Snapshot.eachAnnotation(host, function (annotation, element) { elements.push(element); });
    plan.rewrite.forEach(function (change) {
        elements[change.index].text = change.text;
        elements[change.index].visible = true;
    });
    plan.remove.forEach(function (index) {
        if (Versions.canRemove(host))
            host.removeElement(elements[index]);
        else
            elements[index].visible = false;
    });
}

function colour(host, plan) {
    var wanted = {};
    plan.coloured.forEach(function (note) { wanted[note.join(" ")] = true; });
    Snapshot.eachChordOrRest(host, function (element, tick, track) {
        Snapshot.each(element.notes || [], function (note) {
            if (wanted[[tick, Math.floor(track / Snapshot.VOICES), note.pitch].join(" ")])
                note.color = plan.colour;
        });
    });
}

// Returns the places of the labels that could not be put on their beat. On an error nothing changes.
function apply(host, plan) {
    var score = host.curScore;
    var places = survey(host);
    var rehearsed = plan.add.map(function (label) {
        var needed = places.tracks[label.tick] === undefined && label.filler.length && !Versions.canRemove(host);
        return needed ? rehearsedCursor(host, places, label) : null;
    });
    var unplaced = [];
    score.startCmd();
    try {
        clear(host, plan);
        var written = [];
        plan.add.forEach(function (label, index) {
            var element = place(host, places, label, rehearsed[index]);
            if (element)
                written.push({ label: label, element: element });
            else
                unplaced.push(label.place + ": " + label.text);
        });
        Layout.arrange(host, written);
        if (plan.coloured.length)
            colour(host, plan);
    } catch (error) {
        score.endCmd(true);
        throw error;
    }
    score.endCmd();
    return unplaced;
}
