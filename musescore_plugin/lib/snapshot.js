.pragma library
.import "versions.js" as Versions

// The open score as plain data. docs/plugin.md describes it.

var VOICES = 4;
// The kinds of grace note from this one on follow their chord.
var GRACE_AFTER = 0x20;

function each(list, action) {
    for (var index = 0; index < list.length; ++index)
        action(list[index], index);
}

function eachMeasure(score, action) {
    for (var measure = score.firstMeasure, index = 0; measure; measure = measure.nextMeasure)
        action(measure, index++);
}

function eachSegment(score, action) {
    eachMeasure(score, function (measure, index) {
        for (var segment = measure.firstSegment; segment; segment = segment.nextInMeasure)
            action(segment, index);
    });
}

function labelKind(host, element) {
    switch (element.type) {
    case host.Element.HARMONY:
        return ["symbol", "numeral", "nashville"][Number(element.harmonyType) || 0];
    case host.Element.STAFF_TEXT:
        return "staff-text";
    case host.Element.FRET_DIAGRAM:
        return "diagram";
    case host.Element.FIGURED_BASS:
        return "figures";
    case host.Element.DYNAMIC:
        return "dynamic";
    case host.Element.TEMPO_TEXT:
        return "tempo";
    }
    return "";
}

// Calls `action` with each annotation that matters, as data and as the element.
function eachAnnotation(host, action) {
    eachSegment(host.curScore, function (segment) {
        each(segment.annotations, function (element) {
            var kind = labelKind(host, element);
            if (!kind)
                return;
            var named = kind === "diagram" ? Versions.harmonyOfDiagram(element) : element;
            action({
                tick: segment.tick,
                staff: Math.floor(element.track / VOICES),
                kind: kind,
                text: kind === "tempo" ? String(element.tempo * 60) : named ? Versions.textOf(named) : "",
                visible: element.visible
            }, named);
        });
    });
}

function annotations(host) {
    var found = [];
    eachAnnotation(host, function (annotation) { found.push(annotation); });
    return found;
}

function eachChordOrRest(host, action) {
    var tracks = host.curScore.ntracks;
    var chordRest = Number(host.Segment.ChordRest);
    eachSegment(host.curScore, function (segment, measureIndex) {
        if (Number(segment.segmentType) !== chordRest)
            return;
        var tick = segment.tick;
        for (var track = 0; track < tracks; ++track) {
            var element = segment.elementAt(track);
            if (element)
                action(element, tick, track, measureIndex);
        }
    });
}

function readNotes(host, snapshot) {
    var chordType = host.Element.CHORD;
    var sounding = {};
    eachChordOrRest(host, function (element, tick, track) {
        each(sounding[track] || [], function (row) { row[1] = Math.min(row[1], tick - row[0]); });
        sounding[track] = [];
        if (element.type !== chordType) {
            if (element.name === "RepeatMeasure" || element.name === "MeasureRepeat")
                snapshot.repeated.push([tick, track, Number(element.subtype) || 1]);
            return;
        }
        var ottava = Versions.ottavaShift(host, element, tick);
        var length = Versions.ticksOf(element);
        snapshot.sees_ottavas = ottava !== null;
        function add(chord, grace) {
            each(chord.notes, function (note) {
                if (note.play === false)
                    return;
                var follows = grace && Number(note.noteType) >= GRACE_AFTER;
                var row = [tick, grace && !follows ? 0 : length, track, note.pitch, note.tpc1, note.tpc, Versions.isTied(note),
                    follows ? -grace : grace, ottava, Boolean(note.tieBack)];
                snapshot.notes.push(row);
                sounding[track].push(row);
            });
        }
        each(element.graceNotes, function (grace, index) { add(grace, index + 1); });
        add(element, 0);
    });
}

function readMeasures(host, snapshot) {
    var cursor = host.curScore.newCursor();
    cursor.rewind(0);
    eachMeasure(host.curScore, function (measure) {
        var repeats = Versions.repeatsOf(host, measure);
        var signs = Versions.signsOf(measure);
        var row = {
            ticks: measure.timesigActual.ticks,
            meter: [measure.timesigNominal.numerator, measure.timesigNominal.denominator],
            sharps: cursor.keySignature,
            uncounted: Boolean(measure.irregular),
            number_offset: measure.noOffset || 0,
            repeat_start: Boolean(repeats.start),
            repeat_times: repeats.end ? measure.repeatCount : 0,
            first_played: cursor.utick,
            ends_section: false,
            markers: [],
            jumps: []
        };
        each(signs || [], function (sign) {
            if (sign.type === host.Element.MARKER)
                row.markers.push(String(sign.label));
            else if (sign.type === host.Element.JUMP)
                row.jumps.push([String(sign.jumpTo), String(sign.playUntil), String(sign.continueAt), Boolean(sign.playRepeats)]);
            else if (sign.type === host.Element.LAYOUT_BREAK && Number(sign.layoutBreakType) === Number(host.LayoutBreak.SECTION))
                row.ends_section = true;
        });
        snapshot.sees_jumps = signs !== null;
        snapshot.measures.push(row);
        cursor.nextMeasure();
    });
}

function readEndings(host) {
    var spanners = Versions.spannersOf(host.curScore);
    var endings = [];
    each(spanners || [], function (spanner) {
        if (spanner.type === host.Element.VOLTA)
            endings.push({ tick: spanner.spannerTick.ticks, ticks: spanner.spannerTicks.ticks, passes: String(spanner.volta_ending) });
    });
    return spanners ? endings : null;
}

function fermatas(host) {
    var found = [];
    eachSegment(host.curScore, function (segment) {
        each(segment.annotations, function (element) {
            if (element.type === host.Element.FERMATA)
                found.push([segment.tick, element.track]);
        });
    });
    return found;
}

function openingSharps(score) {
    var found = [];
    for (var staff = 0; staff < score.nstaves; ++staff) {
        var cursor = score.newCursor();
        cursor.track = staff * VOICES;
        cursor.rewind(0);
        found.push(cursor.keySignature);
    }
    return found;
}

function partName(part) {
    return part.longName || part.partName;
}

// The first and the last.
function selectedStaves(host) {
    var cursor = host.curScore.newCursor();
    return [1, 2].map(function (end) {
        cursor.rewind(end);
        return cursor.staffIdx;
    });
}

// Ticks from and to, or null. The end is 0 where the selection reaches the end of the score.
function selection(host) {
    var cursor = host.curScore.newCursor();
    cursor.rewind(1);
    if (!cursor.segment)
        return null;
    var start = cursor.tick;
    cursor.rewind(2);
    return [start, cursor.segment ? cursor.tick : 0];
}

function take(host) {
    var score = host.curScore;
    var snapshot = {
        name: score.scoreName,
        title: score.title,
        composer: score.composer,
        division: host.division,
        seconds: score.duration,
        has_numerals: Versions.hasNumerals(host),
        can_remove: Versions.canRemove(host),
        sees_ottavas: true,
        part: Versions.openPart(score),
        note_names: Versions.noteNames(score),
        small_is_minor: Versions.showsSmallLetters(score),
        concert_sharps: score.keysig,
        staff_sharps: openingSharps(score),
        fermatas: fermatas(host),
        parts: [],
        measures: [],
        notes: [],
        repeated: [],
        endings: readEndings(host),
        annotations: annotations(host)
    };
    each(score.parts, function (part) {
        snapshot.parts.push({
            name: partName(part),
            staves: (part.endTrack - part.startTrack) / VOICES,
            program: part.midiProgram,
            drums: part.hasDrumStaff,
            tablature: part.hasTabStaff
        });
    });
    readMeasures(host, snapshot);
    readNotes(host, snapshot);
    return snapshot;
}
