.pragma library

// A score as MuseScore 4.4 and 4.7 show it to plugins, after src/engraving/api/v1 in its source.
// What crashes or corrupts the real one throws here.

var CHORD = 1, REST = 2, HARMONY = 3, VOLTA = 11;
var CHORD_REST = 0x2000, TIME_TICK = 0x1000;

function open(data, minor) {
    var editing = false, undoSteps = 0;
    var measures = [];

    function edit() {
        if (!editing)
            throw new Error("an edit outside startCmd and endCmd");
    }

    function segments() {
        return measures.reduce(function (all, measure) { return all.concat(measure.list); }, []);
    }

    function segmentAt(tick, type) {
        var measure = measures.filter(function (m) { return m.start <= tick; }).pop();
        var segment = measure.list.filter(function (s) { return s.tick === tick; })[0];
        if (!segment) {
            segment = { tick: tick, segmentType: type, measure: measure, tracks: {}, annotations: [] };
            segment.elementAt = function (track) { return segment.tracks[track] || null; };
            measure.list.push(segment);
            measure.list.sort(function (a, b) { return a.tick - b.tick; });
            measure.list.forEach(function (s, index) { s.nextInMeasure = measure.list[index + 1] || null; });
            measure.firstSegment = measure.list[0];
        }
        return segment;
    }

    function put(tick, track, ticks, notes) {
        var segment = segmentAt(tick, CHORD_REST);
        segment.tracks[track] = {
            type: notes.length ? CHORD : REST, track: track, segment: segment, graceNotes: [],
            notes: notes.length ? notes : undefined, duration: { ticks: ticks }, actualDuration: { ticks: ticks }
        };
    }

    function newElement(type) {
        var element = { type: type, visible: true, segment: null }, values = { text: "", harmonyType: 0 };
        Object.keys(values).forEach(function (name) {
            Object.defineProperty(element, name, {
                get: function () { return values[name]; },
                set: function (value) {
                    if (!element.segment)
                        throw new Error("set " + name + " on an element with no parent");
                    edit();
                    if (name === "harmonyType" && values.text)
                        throw new Error("the text was already read as a chord symbol");
                    values[name] = value;
                }
            });
        });
        return element;
    }

    function newCursor() {
        var ticks = 480;
        var cursor = {
            track: 0, filter: CHORD_REST, segment: null, keySignature: data.sharps,
            get tick() { return cursor.segment ? cursor.segment.tick : 0; },
            get element() { return cursor.segment && cursor.segment.elementAt(cursor.track); },
            rewind: function (mode) {
                if (mode === 0 || data.selection)
                    from(mode ? data.selection[mode - 1] : 0);
            },
            // It goes to the segment at or before the tick, and then on to one with something in the track.
            rewindToTick: function (tick) { from(segments().filter(function (s) { return s.tick <= tick; }).pop().tick); },
            next: function () { return from(cursor.tick + 1); },
            nextMeasure: function () { return from(cursor.segment.measure.start + cursor.segment.measure.timesigActual.ticks); },
            setDuration: function (numerator, denominator) { ticks = 1920 * numerator / denominator; },
            addNote: function (pitch) {
                edit();
                var measure = cursor.segment.measure, end = cursor.tick + ticks;
                put(cursor.tick, cursor.track, ticks, [{ pitch: pitch, tpc: 14, tpc1: 14, tieForward: null }]);
                if (end < measure.start + measure.timesigActual.ticks)
                    put(end, cursor.track, measure.start + measure.timesigActual.ticks - end, []);
                from(end);
            },
            add: function (element) {
                edit();
                element.track = cursor.track;
                element.segment = cursor.segment;
                cursor.segment.annotations.push(element);
            }
        };
        function from(tick) {
            cursor.segment = segments().filter(function (s) { return s.tick >= tick && s.tracks[cursor.track]; })[0] || null;
            return cursor.segment !== null;
        }
        if (minor >= 6) {
            cursor.rewindToFraction = function (fraction) {
                cursor.segment = cursor.filter & TIME_TICK ? segmentAt(fraction.ticks, TIME_TICK) : null;
            };
        }
        return cursor;
    }

    data.measures.forEach(function (row, index) {
        measures.push({
            start: row.start, list: [], elements: [], nextMeasure: null, irregular: row.irregular,
            timesigActual: { ticks: row.ticks }, timesigNominal: { numerator: 4, denominator: 4 },
            repeatStart: row.repeatStart, repeatEnd: row.repeatEnd, repeatCount: 2
        });
        if (index)
            measures[index - 1].nextMeasure = measures[index];
    });
    data.notes.forEach(function (note) {
        put(note.tick, note.track, note.ticks, [{ pitch: note.pitch, tpc: note.tpc, tpc1: note.tpc, tieForward: note.tied ? {} : null }]);
    });
    editing = true;
    data.labels.forEach(function (label) {
        var element = newElement(HARMONY);
        element.track = 0;
        element.segment = segmentAt(label.tick, TIME_TICK);
        element.segment.annotations.push(element);
        element.harmonyType = label.type;
        element.text = label.text;
    });
    editing = false;

    return {
        scoreName: "Stand-in", title: "", composer: "", duration: data.seconds,
        nmeasures: measures.length, nstaves: data.staves, ntracks: 4 * data.staves, firstMeasure: measures[0],
        parts: data.parts,
        spanners: minor < 7 ? undefined : data.endings.map(function (ending) {
            return { type: VOLTA, spannerTick: { ticks: ending.tick }, spannerTicks: { ticks: ending.ticks }, volta_ending: ending.passes };
        }),
        newCursor: newCursor,
        newElement: newElement,
        startCmd: function () { editing = true; },
        endCmd: function (rollback) { editing = false; undoSteps += rollback ? 0 : 1; },
        // A chord leaves a rest behind.
        removeElement: function (element) {
            edit();
            var segment = element.segment;
            if (element.type === HARMONY)
                segment.annotations.splice(segment.annotations.indexOf(element), 1);
            else if (element.type === CHORD)
                put(segment.tick, element.track, element.duration.ticks, []);
            else
                delete segment.tracks[element.track];
        },
        report: function () {
            var found = { undoSteps: undoSteps, labels: [], events: 0 };
            segments().forEach(function (segment) {
                found.events += Object.keys(segment.tracks).length;
                segment.annotations.forEach(function (e) { found.labels.push([segment.tick, e.track / 4, e.harmonyType, e.text]); });
            });
            return found;
        }
    };
}
