.pragma library

// Everything that differs between versions of MuseScore. Each function tests for a feature.

function has(object, method) {
    return typeof object[method] === "function";
}

// 4.0 to 4.3 read the title from the object, and 3.x has no such property.
function nameIfPossible(host, title) {
    if (host.title !== undefined)
        host.title = title;
}

function close(host, window) {
    if (has(host, "quit"))
        host.quit();
    else if (window)
        window.close();
}

// Neither form goes through a shell. Before 4.3, Qt splits one string, in which """ is a quote.
function start(process, command) {
    if (has(process, "startWithArgs")) {
        process.startWithArgs(command[0], command.slice(1));
        return;
    }
    process.start(command.map(function (word) {
        return '"' + word.replace(/"/g, '"""') + '"';
    }).join(" "));
}

// From 4.4 the editor has a file dialog of its own, and QtQuick.Dialogs does not load.
function chooseFile(parent, title, saving, suggestion, chosen) {
    var dialog;
    try {
        dialog = Qt.createQmlObject("import MuseScore 3.0; FileDialog {}", parent);
        if (dialog.type !== undefined)
            dialog.type = saving ? 1 : 0;
        dialog.folder = suggestion.folder + "/" + suggestion.name;
    } catch (notBuiltIn) {
        dialog = Qt.createQmlObject("import QtQuick.Dialogs 1.2; FileDialog {}", parent);
        dialog.selectExisting = !saving;
        dialog.folder = dialog.shortcuts.documents;
    }
    dialog.title = (saving ? "Save: " : "Open: ") + title;
    dialog.accepted.connect(function () {
        chosen(dialog.filePath || String(dialog.fileUrl));
    });
    dialog.visible = true;
}

// writeScore only returns false from 4.0 to 4.6.
function writeMusicXml(host, path) {
    return host.writeScore(host.curScore, path, "musicxml") === true;
}

// 3.2 reads Roman numerals as chord symbols, so they are staff text there.
function hasNumerals(host) {
    return host.newElement(host.Element.HARMONY).harmonyType !== undefined;
}

// From 3.3, and in Debian's 3.2.
function canRemove(host) {
    return has(host, "removeElement");
}

function textOf(element) {
    return element.text || element.plainText || "";
}

function harmonyOfDiagram(diagram) {
    return diagram.harmony || null;
}

// Null where the version hides ties (3.2).
function isTied(note) {
    return note.tieForward === undefined ? null : Boolean(note.tieForward);
}

// Before 3.5 a tuplet's note has its written length, which the caller cuts at the next note.
function ticksOf(chord) {
    return (chord.actualDuration || chord.duration).ticks;
}

// Null where the version hides them (3.2).
function signsOf(measure) {
    return measure.elements || null;
}

// Null where the version hides endings (before 4.7).
function spannersOf(score) {
    return score.spanners || null;
}

function repeatsOf(host, measure) {
    if (measure.repeatStart !== undefined)
        return { start: measure.repeatStart, end: measure.repeatEnd };
    var found = { start: false, end: false };
    for (var segment = measure.firstSegment; segment; segment = segment.nextInMeasure) {
        var element = segment.elementAt(0);
        var kind = element && element.type === host.Element.BAR_LINE ? Number(element.barlineType) : 0;
        found.start = found.start || kind === 4;
        found.end = found.end || kind === 8;
    }
    return found;
}

// From 4.6 a cursor can make a place in time where no note starts.
function anchoredCursor(host, tick, track) {
    var cursor = host.curScore.newCursor();
    if (!has(cursor, "rewindToFraction") || host.Segment.TimeTick === undefined)
        return null;
    cursor.track = track;
    cursor.filter = host.Segment.ChordRest | host.Segment.TimeTick;
    cursor.rewindToFraction(host.fraction(tick, 4 * host.division));
    return cursor.segment && cursor.tick === tick ? cursor : null;
}

// A cursor on the note or rest that starts at a tick in a track. 3.2 has to walk there.
function cursorAt(host, tick, track, measureIndex) {
    var cursor = host.curScore.newCursor();
    if (has(cursor, "rewindToTick")) {
        cursor.track = track;
        cursor.rewindToTick(tick);
    } else {
        // The first voice is in every measure, so it leads there. Only next() also moves the place of addNote.
        cursor.rewind(0);
        for (var index = 1; index < measureIndex; ++index)
            cursor.nextMeasure();
        cursor.track = track;
        while (cursor.segment && cursor.tick < tick)
            cursor.next();
    }
    return cursor.segment && cursor.tick === tick ? cursor : null;
}
