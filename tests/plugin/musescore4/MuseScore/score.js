.pragma library
.import "names.js" as Names

// A score as MuseScore 4.4 to 4.7 show it to plugins, after src/engraving/api/v1 in its source.
// What crashes or corrupts the real one throws here.

var CHORD = 1, REST = 2, HARMONY = 3, DIAGRAM = 5, VOLTA = 11, BAR_LINE = 12, FERMATA = 13;
var CHORD_REST = 0x2000, TIME_TICK = 0x1000, START_REPEAT = 0x20, END_BAR_LINE = 0x8000;

function open(data, minor) {
    var editing = false, edited = false, undoSteps = 0;
    var measures = [], made = [], selected = [], inView = null;
    var style = { automaticCapitalization: true, lowerCaseMinorChords: Boolean(data.smallMinor) };
    if (minor >= 6) {
        style.chordSymbolSpelling = data.spelling;
        style.verticallyAlignChordSymbols = false;
    } else {
        Names.SWITCHES.forEach(function (name, index) { style[name] = index === data.spelling; });
        style.maxChordShiftAbove = style.maxChordShiftBelow = 0;
    }

    function edit() {
        if (!editing)
            throw new Error("an edit outside startCmd and endCmd");
        edited = true;
    }

    function isTimed(segment) {
        return segment.segmentType === CHORD_REST || segment.segmentType === TIME_TICK;
    }

    function segments() {
        return measures.reduce(function (all, measure) { return all.concat(measure.list); }, []).filter(isTimed);
    }

    function segmentAt(tick, type, inMeasure) {
        var measure = inMeasure || measures.filter(function (m) { return m.start <= tick; }).pop();
        var segment = inMeasure ? null : measure.list.filter(function (s) { return s.tick === tick && isTimed(s); })[0];
        if (!segment) {
            segment = { tick: tick, segmentType: type, measure: measure, tracks: {}, annotations: [] };
            segment.elementAt = function (track) { return segment.tracks[track] || null; };
            measure.list.push(segment);
            measure.list.sort(function (a, b) { return a.tick - b.tick || a.segmentType - b.segmentType; });
            measure.list.forEach(function (s, index) { s.nextInMeasure = measure.list[index + 1] || null; });
            measure.firstSegment = measure.list[0];
        }
        return segment;
    }

    function put(tick, track, ticks, notes) {
        var segment = segmentAt(tick, CHORD_REST);
        var staff = {};
        if (minor >= 6) {
            staff.pitchOffset = function (time) {
                var line = data.ottavas.filter(function (o) { return o[0] === track >> 2 && o[1] <= time.ticks && time.ticks < o[2]; })[0];
                return line ? line[3] : 0;
            };
        }
        notes.forEach(function (note) { note.segment = segment; });
        segment.tracks[track] = {
            staff: staff,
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
        // Only a copy has its text before it is added.
        element.clone = function () {
            var copy = newElement(type);
            copy.values.text = values.text;
            copy.values.harmonyType = values.harmonyType;
            return copy;
        };
        element.values = values;
        made.push(element);
        return element;
    }

    // The players' parts get a copy of each label. It is transposed when it is added, and never again.
    function inPart(element) {
        var transposed = element.textWhenAdded && element.textWhenAdded === element.text;
        return Names.meaning(element.text, data.spelling, transposed ? data.partFifths : 0);
    }

    function newCursor() {
        var ticks = 480;
        var cursor = {
            track: 0, filter: CHORD_REST, segment: null, keySignature: data.sharps,
            get measure() { return cursor.segment.measure; },
            get staffIdx() { return Math.floor(cursor.track / 4); },
            get utick() { return minor >= 6 ? cursor.measure.firstPlayed + cursor.tick - cursor.measure.start : undefined; },
            get tick() { return cursor.segment ? cursor.segment.tick : 0; },
            get element() { return cursor.segment && cursor.segment.elementAt(cursor.track); },
            rewind: function (mode) {
                if (mode === 0 || data.selection)
                    from(mode ? data.selection[mode - 1] : 0);
                if (mode && data.selectedStaves)
                    cursor.track = 4 * data.selectedStaves[mode - 1];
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
                if (element.segment)
                    throw new Error("the element belongs to the score already");
                element.textWhenAdded = element.text;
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
            repeatCount: row.repeatCount, firstPlayed: data.playsRepeats ? row.firstPlayed : row.start
        });
        var measure = measures[index];
        if (minor >= 6) {
            measure.repeatStart = row.repeatStart;
            measure.repeatEnd = row.repeatEnd;
        }
        if (row.repeatStart)
            segmentAt(row.start, START_REPEAT, measure).tracks[0] = { type: BAR_LINE, barlineType: 4 };
        segmentAt(row.start + row.ticks, END_BAR_LINE, measure).tracks[0] = { type: BAR_LINE, barlineType: row.repeatEnd ? 8 : 1 };
        put(row.start, 0, row.ticks, []);
        if (index)
            measures[index - 1].nextMeasure = measures[index];
    });
    data.chords.forEach(function (chord) {
        put(chord.tick, chord.track, chord.ticks, chord.notes.map(function (note) {
            return { pitch: note.pitch, tpc: note.tpc, tpc1: note.tpc, tieForward: note.tie ? { name: note.tie } : null };
        }));
        if (chord.fermata)
            segmentAt(chord.tick).annotations.push({ type: FERMATA, track: chord.track });
    });
    editing = true;
    data.labels.forEach(function (label) {
        var element = data.diagrams && !label.type ? { type: DIAGRAM, visible: true } : newElement(HARMONY);
        element.track = 0;
        element.segment = segmentAt(label.tick, TIME_TICK);
        element.segment.annotations.push(element);
        if (element.type === HARMONY) {
            element.harmonyType = label.type;
            // Reading MusicXML sets no text.
            element.text = data.fresh ? "" : label.text;
        }
    });
    editing = false;

    function select(element) {
        if (element.type === CHORD)
            return false;
        selected = [element];
        return true;
    }

    var score = {
        scoreName: data.name, keysig: data.sharps, title: "", composer: "", duration: data.seconds,
        nmeasures: measures.length, nstaves: data.staves, ntracks: 4 * data.staves, firstMeasure: measures[0],
        parts: data.parts,
        spanners: minor < 7 ? undefined : data.endings.map(function (ending) {
            return { type: VOLTA, spannerTick: { ticks: ending.tick }, spannerTicks: { ticks: ending.ticks }, volta_ending: ending.passes };
        }),
        is: function (other) { return other === score; },
        style: {
            value: function (name) { return style[name]; },
            setValue: function (name, value) {
                edit();
                if (style[name] !== undefined)
                    style[name] = value;
            }
        },
        selection: { select: select, get elements() { return selected; } },
        // Selecting does not scroll, but moving the selection does.
        command: function (name) {
            var step = { "escape": 0, "prev-chord": -1, "next-chord": 1 }[name];
            if (step === undefined)
                throw new Error("no command " + name);
            var line = segments().filter(function (s) { return s.tracks[0]; });
            var next = step && line[line.indexOf(selected[0].segment) + step].tracks[0];
            selected = next ? [next.notes ? next.notes[0] : next] : [];
            inView = next ? next.segment.tick : inView;
        },
        newCursor: newCursor,
        newElement: newElement,
        startCmd: function () { editing = true; edited = false; },
        endCmd: function (rollback) { editing = false; undoSteps += edited && !rollback ? 1 : 0; },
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
            var found = {
                undoSteps: undoSteps, labels: [], chords: [], chordsInPart: [], coloured: [], events: 0, style: style, inView: inView,
                selected: selected.map(function (element) { return element.segment.tick; }),
                // Both the score and JavaScript would free such an element.
                neverAdded: made.filter(function (element) { return !element.segment; }).length
            };
            segments().forEach(function (segment) {
                Object.keys(segment.tracks).forEach(function (track) {
                    ++found.events;
                    (segment.tracks[track].notes || []).forEach(function (note) {
                        if (note.color)
                            found.coloured.push([segment.tick, note.pitch]);
                    });
                });
                segment.annotations.filter(function (e) { return e.type === HARMONY; }).forEach(function (e) {
                    found.labels.push([segment.tick, e.track / 4, e.harmonyType, e.text]);
                    if (!e.harmonyType) {
                        found.chords.push(Names.meaning(e.text, data.spelling, 0));
                        found.chordsInPart.push(inPart(e));
                    }
                });
            });
            return found;
        }
    };
    // A part that was never opened has no score.
    score.excerpts = data.openPart ? [{ title: "Bass", partScore: null }, { title: data.openPart, partScore: score }]
        : data.partFifths ? [{ title: "Clarinet", partScore: {} }] : [];
    if (minor >= 6)
        score.showElementInScore = function (element) { inView = element.segment.tick; };
    return score;
}
