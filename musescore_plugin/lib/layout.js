.pragma library
.import "snapshot.js" as Snapshot
.import "versions.js" as Versions

// Keeps new labels on one line and apart. MuseScore moves a label that touches anything, and that one alone.
// Lengths are in staff spaces.

var STAFF_HEIGHT = 4;
var STEM = 3.5;
var LETTER_WIDTH = 1.15;
var LETTER_HEIGHT = 1.6;
var LEAST_NOTE_WIDTH = 1.6;
var USUAL_NOTE_WIDTH = 2.6;
var LEAST_MEASURE_WIDTH = 5;
// A stretched measure gives long notes more than their share.
var STRETCH_MARGIN = 1.3;
var MOST_STRETCH = 4;
var VERSE_HEIGHT = 2.2;
var USUAL_OFFSET = { above: 2.5, below: 3.5 };
var FURTHEST_OFFSET = 12;

// From 3.6 the editor lines up the harmonies of a system itself, if the style says so.
function alignByStyle(score, side) {
    var aligns = Versions.styleValue(score, "verticallyAlignChordSymbols");
    var reach = side === "above" ? "maxChordShiftAbove" : "maxChordShiftBelow";
    if (aligns === false)
        score.style.setValue("verticallyAlignChordSymbols", true);
    else if (aligns === undefined && Number(Versions.styleValue(score, reach)) === 0)
        score.style.setValue(reach, FURTHEST_OFFSET);
}

// How far a chord or rest may stand out of its staff. Older versions tell no positions, only lines.
function overhang(element, track, side, hasVoices) {
    var depths = [];
    Snapshot.each(element.notes || [], function (note) { depths.push(note.line / 2); });
    if (!depths.length)
        return hasVoices ? 2 : 0;
    var top = Math.min.apply(null, depths), bottom = Math.max.apply(null, depths);
    var stemDown = hasVoices ? track % 2 === 1 : top + bottom <= STAFF_HEIGHT;
    if (side === "above")
        return stemDown ? 0.5 - top : STEM - top;
    var notes = bottom + (stemDown ? STEM : 0.5) - STAFF_HEIGHT;
    return element.lyrics && element.lyrics.length ? Math.max(notes, 1) + 0.8 + VERSE_HEIGHT * element.lyrics.length : notes;
}

// The segments with a label or a note of the staff, and how far what is there stands out.
function survey(host, staff, side, ticks) {
    var found = [];
    var chordRest = Number(host.Segment.ChordRest);
    Snapshot.eachSegment(host.curScore, function (segment, measure) {
        if (Number(segment.segmentType) !== chordRest)
            return;
        var tracks = [0, 1, 2, 3].map(function (voice) { return staff * Snapshot.VOICES + voice; })
            .filter(function (track) { return segment.elementAt(track); });
        var hasVoices = tracks.some(function (track) { return track % Snapshot.VOICES; });
        var out = Math.max.apply(null, tracks.map(function (track) {
            return overhang(segment.elementAt(track), track, side, hasVoices);
        }).concat(0));
        Snapshot.each(segment.annotations, function (mark) {
            if (side === "below" && mark.type === host.Element.DYNAMIC && Math.floor(mark.track / Snapshot.VOICES) === staff)
                out = Math.max(out, 1.5) + 3;
        });
        if (tracks.length || ticks[segment.tick])
            found.push({ segment: segment, tick: segment.tick, measure: measure, out: out, sounds: tracks.length > 0 });
    });
    return found;
}

// Unlike a harmony, a staff text does not make the room that it needs. `label` lacks some before `next`.
function makeRoom(places, label, next, lacking) {
    if (next.sounds && next.measure === label.measure) {
        next.segment.leadingSpace = Math.max(Number(next.segment.leadingSpace) || 0, lacking);
        return;
    }
    // Space before a barline, or where no note starts, would not be saved; so the measure is stretched.
    var measure = label.segment.parent;
    var own = places.filter(function (place) { return place.measure === label.measure; });
    var stop = next.measure === label.measure ? next.tick : own[0].tick + measure.timesigActual.ticks;
    var share = Math.max((stop - label.tick) / measure.timesigActual.ticks, 1 / own.length);
    var width = Math.max(LEAST_MEASURE_WIDTH, USUAL_NOTE_WIDTH * own.length);
    measure.userStretch = Math.max(measure.userStretch, Math.min(STRETCH_MARGIN * label.width / share / width, MOST_STRETCH));
}

// 3.2 adds the style's offset to one that is set.
function move(element, down) {
    var wanted = element.offsetY + down;
    element.offsetY = down;
    if (Math.abs(element.offsetY - wanted) > 0.01)
        element.offsetY = wanted;
}

// One line of labels, in the order of time.
function alignByHand(host, line, side) {
    var ticks = {};
    line.forEach(function (written) { ticks[written.label.tick] = written; });
    var places = survey(host, line[0].label.staff, side, ticks);
    var out = 0, left = 0, last = null;
    places.forEach(function (place) {
        var written = ticks[place.tick];
        if (written && left > 0 && written.label.kind === "staff-text")
            makeRoom(places, last, place, left);
        if (written) {
            left = place.width = LETTER_WIDTH * written.label.text.length + 0.8;
            last = place;
        }
        if (left > 0)
            out = Math.max(out, place.out);
        left -= place.sounds ? LEAST_NOTE_WIDTH : 0;
    });
    var further = Math.min(out + (side === "below" ? LETTER_HEIGHT + 0.8 : 1.3), FURTHEST_OFFSET) - USUAL_OFFSET[side];
    if (further > 0)
        line.forEach(function (written) { move(written.element, side === "below" ? further : -further); });
}

// `written` has each new label of the plan with its element.
function arrange(host, written) {
    ["above", "below"].forEach(function (side) {
        var line = written.filter(function (one) { return (one.label.kind === "symbol") === (side === "above"); });
        if (line.length && Versions.hasNumerals(host))
            alignByStyle(host.curScore, side);
        else if (line.length)
            alignByHand(host, line, side);
    });
}
