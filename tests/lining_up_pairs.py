"""How often lining up is right, on pairs made from the dev folders of ../shared/data.

    python tests/lining_up_pairs.py [MEASURES...]

Each piece is cut to its first measures. It is paired with changed copies of itself, and with the next
piece moved into its key, which is the hardest kind of different piece.
"""

import random
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import hmidi_bridge
from hmidi_bridge.alignment import transfer
from hmidi_bridge.alignment.transposing import transposed
from hmidi_bridge.errors import Log, MismatchError
from hmidi_bridge.labels.symbols import symbol_for
from hmidi_bridge.model import Measure
from hmidi_bridge.model.timeline import rearranged

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
FOLDERS = {"analysis/dev": "*.mxl", "repertoire/dev": "*.mxl", "pop/dev": "*.mid"}


@cache
def labelled(path):
    log = Log()
    piece = transfer(hmidi_bridge.read(path.with_suffix(".tsv")), hmidi_bridge.read(path), log)
    return piece, [notice.id for notice in log.notices]


def opening(piece, count):
    """The first measures that have notes, counted as in a MIDI file."""
    first = piece.measure_index(min(part.notes[0].start for part in piece.parts if part.notes))
    cut = rearranged(piece, range(first, min(first + count, len(piece.measures))))
    start = 0 if cut.lead_in(0) else 1
    measures = [replace(m, mc=i + 1, number=str(i + start)) for i, m in enumerate(cut.measures)]
    return replace(cut, measures=measures, sections=[s for s in cut.sections if s.chord])


def with_notes(piece, change):
    return replace(piece, parts=[replace(part, notes=change(part.notes)) for part in piece.parts])


def tune_and_backing(piece):
    """The highest note at each moment, and all the others."""
    notes = [note for part in piece.parts for note in part.notes if note.duration]
    tune, until, height = set(), 0, 0
    for note in sorted(notes, key=lambda note: (note.start, -note.midi)):
        if note.start >= until or note.midi > height:
            tune.add(id(note))
            until, height = note.start + note.duration, note.midi
    return (
        with_notes(piece, lambda notes: [note for note in notes if id(note) in tune]),
        with_notes(piece, lambda notes: [note for note in notes if id(note) not in tune]),
    )


def counted_in(piece, count):
    """As a MIDI file with empty measures first, and any pickup padded."""
    length = int(piece.measures[0].meter.quarters * piece.resolution)
    lead, by = piece.lead_in(0), count * length + piece.lead_in(0)
    measures = [Measure(index * length, length, 0, "", piece.measures[0].meter) for index in range(count)]
    measures += [replace(measure, start=measure.start + by) for measure in piece.measures]
    measures[count] = replace(measures[count], start=count * length, length=measures[count].length + lead)
    return replace(
        with_notes(piece, lambda notes: [note.moved(note.start + by, note.duration) for note in notes]),
        measures=[replace(m, mc=mc, number=str(mc)) for mc, m in enumerate(measures, 1)],
        sections=[replace(s, start=s.start + by, end=s.end + by) for s in piece.sections],
        addressing="played",
    )


def in_other_key(piece, fifths):
    moved = transposed(piece, fifths)
    return replace(moved, signatures=[s._replace(sharps=s.sharps + fifths) for s in piece.signatures])


def typed(piece, later=0):
    """A table of bar, beat and chord."""
    rows = (
        f'{int(piece.measure_at(s.start).number) + later},{piece.beat(s.start)},"{symbol_for(s.chord)}"\n'
        for s in piece.sections
    )
    last = int(piece.measure_at(piece.sections[-1].end - 1).number) + later
    goes_on = f"{last},1,-\n" * (piece.measure_at(piece.sections[-1].start).end < piece.sections[-1].end)
    return hmidi_bridge.read(f"bar,beat,chord\n{''.join(rows)}{goes_on}".encode())


def heard(piece):
    """A .lab file whose times are up to 40 ms off."""
    lines = hmidi_bridge.write(piece, format="lab", warnings=[]).decode().splitlines()
    noise = random.Random(0)
    rows = (line.split("\t") for line in lines)
    text = "".join(
        f"{max(float(start) + noise.uniform(-0.04, 0.04), 0):.3f},{label}\n" for start, _, label in rows
    )
    return hmidi_bridge.read(text.encode())


def pairs(piece, other):
    """For each kind of pair, the analysis and the target with the sections that it should get."""
    tune, backing = tune_and_backing(piece)
    other = in_other_key(other, piece.sections[0].key.signature - other.sections[0].key.signature)
    lower = with_notes(tune, lambda notes: [replace(note, midi=note.midi - 12) for note in notes])
    found = {
        "same: table": (typed(piece), piece),
        "same: table, bare tune": (typed(piece), tune),
        "same: .lab": (heard(piece), piece),
        "same: table, count-in": (typed(piece), counted_in(piece, 2)),
        "same: table, numbered one higher": (typed(piece, 1), piece),
        "same: score, count-in": (piece, counted_in(piece, 2)),
        "same: tune an octave lower": (tune, lower),
        "same: tune in another key": (tune, in_other_key(tune, 2)),
        "same: backing track": (tune, counted_in(backing, 1)),
        "different: table": (typed(other), piece),
        "different: table, another key": (typed(in_other_key(other, 3)), piece),
        "different: .lab": (heard(other), piece),
        "different: score": (other, piece),
        "different: backing track": (tune_and_backing(other)[0], counted_in(backing, 1)),
    }
    # A piece for one voice has no backing.
    return {kind: pair for kind, pair in found.items() if any(part.notes for part in pair[1].parts)}


def outcome(analysis, target):
    """Right means the right chord for nine tenths of the time."""
    log = Log()
    try:
        result = transfer(analysis, replace(target, sections=[]), log)
    except MismatchError:
        return "refused"
    agreed = 0
    for section in target.sections:
        found = result.section_at(
            (section.start + section.end) * result.resolution // (2 * target.resolution)
        )
        is_same = found and found.chord and found.chord.pitch_classes == section.chord.pitch_classes
        agreed += (section.end - section.start) * bool(is_same)
    if agreed >= 0.9 * sum(section.end - section.start for section in target.sections):
        return "right, doubted" if any(notice.id == "poor-fit" for notice in log.notices) else "right"
    return "wrong, warned" if log.notices else "wrong, silent"


def measured(paths, count):
    pieces = [(path, cut) for path in paths if (cut := opening(labelled(path)[0], count)).sections]
    results = defaultdict(Counter)
    for (_, piece), (_, other) in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        for kind, pair in pairs(piece, other).items():
            results[kind][outcome(*pair)] += 1
    return results


def dev_files():
    return [path for folder, pattern in FOLDERS.items() for path in sorted((DATA / folder).glob(pattern))]


if __name__ == "__main__":
    print("whole pieces:", Counter(" ".join(labelled(path)[1]) or "no warning" for path in dev_files()))
    for size in map(int, sys.argv[1:] or (8, 32)):
        print(size, "measures")
        for name, counts in measured(dev_files(), size).items():
            print(f"  {name:34}", dict(sorted(counts.items())))
