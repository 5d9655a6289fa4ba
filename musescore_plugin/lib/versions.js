.pragma library

// Everything that differs between versions of MuseScore. Each function tests for a feature where it can.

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

function urlOf(path) {
    var slashed = path.replace(/\\/g, "/");
    var start = slashed.indexOf("//") === 0 ? "file:" : slashed[0] === "/" ? "file://" : "file:///";
    return start + encodeURI(slashed).replace(/[#?]/g, encodeURIComponent);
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
        dialog.folder = urlOf(suggestion.folder);
    }
    dialog.title = (saving ? "Save: " : "Open: ") + title;
    dialog.accepted.connect(function () {
        chosen(dialog.filePath || String(dialog.fileUrl));
    });
    dialog.visible = true;
    // Qt's own dialog forgets a folder that it was given while hidden.
    if (dialog.selectExisting !== undefined)
        dialog.folder = urlOf(suggestion.folder);
}

// writeScore only returns false from 4.0 to 4.6.
function writeMusicXml(host, path) {
    return host.writeScore(host.curScore, path, "musicxml") === true;
}

// readScore opens nothing from 4.0 to 4.6, where the bridge has to start this program. Else null.
function programToOpenScores(host) {
    return host.mscoreVersion >= 40000 && host.mscoreVersion < 40700 ? Qt.application.arguments[0] : null;
}

// Plugins can write Roman numerals from 3.6, and use staff text before. Making an element to test for that
// would crash 4.x later: one that is never added is freed both by the score and by JavaScript.
function hasNumerals(host) {
    return host.mscoreVersion >= 30600;
}

// Undefined for a setting that the version lacks, and for all before 3.5.
function styleValue(score, name) {
    var value = score.style ? score.style.value(name) : undefined;
    return value === null ? undefined : value;
}

// The names of notes in chord symbols, or null where they are hidden.
function noteNames(score) {
    var names = ["standard", "german", "full-german", "solfeggio", "french"];
    var spelling = styleValue(score, "chordSymbolSpelling");
    if (spelling !== undefined)
        return names[Number(spelling)] || null;
    var switches = ["Standard", "German", "FullGerman", "Solfeggio", "French"].map(function (name) {
        return Boolean(styleValue(score, "use" + name + "NoteNames"));
    });
    return names[switches.indexOf(true)] || null;
}

// Whether the score shows a typed "g7" with its small letter, or null where that is hidden.
function showsSmallLetters(score) {
    if (!score.style)
        return null;
    return Boolean(styleValue(score, "lowerCaseMinorChords") || !styleValue(score, "automaticCapitalization"));
}

// The name of the player's part whose tab is open, if it is not the main score's. Before 3.3 there is no is().
function openPart(score) {
    for (var index = 0; index < score.excerpts.length; ++index) {
        var part = score.excerpts[index];
        if (has(score, "is") ? part.partScore && score.is(part.partScore) : part.title === score.metaTag("partName"))
            return part.title || "untitled";
    }
    return "";
}

// The semitones that an ottava adds to a chord, or null where that is hidden (before 4.6).
function ottavaShift(host, chord, tick) {
    var staff = chord.staff;
    return staff && has(staff, "pitchOffset") ? staff.pitchOffset(host.fraction(tick, 4 * host.division)) : null;
}

// From 3.3, and in Debian's 3.2.
function canRemove(host) {
    return has(host, "removeElement");
}

function textOf(element) {
    return element.text || element.plainText || element.harmonyName || "";
}

function harmonyOfDiagram(diagram) {
    return diagram.harmony || null;
}

// Null where the version hides ties (3.2). A laissez-vibrer is kept as a tie, but joins nothing.
function isTied(note) {
    var tie = note.tieForward;
    return tie === undefined ? null : Boolean(tie) && tie.name !== "LaissezVib";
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

// Before 4.6 only the barlines tell: 4 starts a repeat, 8 ends one, and 64 does both.
function repeatsOf(host, measure) {
    if (measure.repeatStart !== undefined)
        return { start: measure.repeatStart, end: measure.repeatEnd };
    var found = { start: false, end: false };
    for (var segment = measure.firstSegment; segment; segment = segment.nextInMeasure) {
        var element = segment.elementAt(0);
        var kind = element && element.type === host.Element.BAR_LINE ? Number(element.barlineType) : 0;
        found.start = found.start || kind === 4 || (kind === 64 && segment.tick === measure.firstSegment.tick);
        found.end = found.end || kind === 8 || (kind === 64 && segment.tick !== measure.firstSegment.tick);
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
