"""Compare our MIDI with MuseScore's own, for MusicXML scores. It needs mscore3, node and webmscore.

    python tools/compare_playback.py FOLDER SCORE...

FOLDER keeps MuseScore's files for the next run. A score whose repeats MuseScore plays otherwise is left out.

theirs, ours   the percentage of MuseScore's notes, and of ours, that the other file strikes within a 32nd
lengths        of those pairs, the percentage whose lengths differ by at most a 32nd or a tenth
velocity       their mean difference in velocity
pedal          of the time that either file pedals, the percentage that both do, if MuseScore's pedals at all
labels         the percentage of time in which MuseScore's file, lined up with the score, gets the chord that
               our own file has, with the analyser's chords for labels
"""

import argparse
import os
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

import hmidi_bridge
from hmidi_bridge import Note, Piece

_SAVE_MIDI = """
delete globalThis.fetch;
const fs = require("fs"), engine = require("webmscore").default ?? require("webmscore");
const [source, output] = process.argv.slice(1);
engine.ready.then(async () => {
  const score = await engine.load(source.split(".").pop(), fs.readFileSync(source));
  fs.writeFileSync(output, await score.saveMidi());
});
"""
_NEAR = 1 / 8
"""In quarters."""
Pair = tuple[Note, Note]


def exported(score: Path, folder: Path, version: int) -> Path:
    output = folder / f"{score.stem}.{version}.mid"
    if not output.exists():
        command = (
            ["mscore3", "-o", output, score] if version == 3 else ["node", "-e", _SAVE_MIDI, score, output]
        )
        environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(folder)}
        subprocess.run(command, env=environment, capture_output=True, timeout=600, check=False)
    return output


def pairs(ours: Piece, theirs: Piece) -> list[Pair]:
    waiting: defaultdict[int, list[Note]] = defaultdict(list)
    for note in sorted((n for part in theirs.parts for n in part.notes), key=lambda n: -n.start):
        waiting[note.midi].append(note)
    found = []
    for note in sorted((n for part in ours.parts for n in part.notes), key=lambda n: n.start):
        others, time = waiting[note.midi], note.start / ours.resolution
        while others and others[-1].start / theirs.resolution < time - _NEAR:
            others.pop()
        if others and others[-1].start / theirs.resolution <= time + _NEAR:
            found.append((note, others.pop()))
    return found


def pedalled(piece: Piece) -> set[int]:
    """The sixteenths in whose middle the pedal is down."""
    marks = (mark for part in piece.parts for mark in part.marks if mark.kind == "pedal")
    return {
        step
        for mark in marks
        for step in range(round(4 * mark.start / piece.resolution), round(4 * mark.end / piece.resolution))
    }


def compare(ours: Piece, theirs: Piece) -> Counter[str]:
    found = pairs(ours, theirs)
    lengths = ((own.duration / ours.resolution, other.duration / theirs.resolution) for own, other in found)
    return Counter(
        scores=1,
        pairs=len(found),
        ours=sum(len(part.notes) for part in ours.parts),
        theirs=sum(len(part.notes) for part in theirs.parts),
        lengths=sum(abs(own - other) <= max(_NEAR, own / 10) for own, other in lengths),
        velocity=sum(abs(own.velocity - other.velocity) for own, other in found),
        both_pedal=len(pedalled(ours) & pedalled(theirs)),
        either_pedals=len(pedalled(ours) | pedalled(theirs)) if pedalled(theirs) else 0,
    )


def same_chords(analysis: Piece, ours: Piece, path: Path) -> Counter[str]:
    try:
        theirs = hmidi_bridge.read(hmidi_bridge.embed(path, analysis, warnings=[]))
    except hmidi_bridge.MismatchError:
        theirs = Piece()
    steps = range(1, 8 * ours.end // ours.resolution, 2)
    chords = [
        [section and section.chord for step in steps for section in [p.section_at(step * p.resolution // 8)]]
        for p in (ours, theirs)
    ]
    return Counter(steps=len(steps), labels=sum(own == other for own, other in zip(*chords, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("scores", type=Path, nargs="+")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    totals: defaultdict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for score in args.scores:
        piece = hmidi_bridge.analyze(score)
        files = {
            way: hmidi_bridge.read(
                hmidi_bridge.write(piece, format="midi", warnings=[], plain=True, as_written=exact)
            )
            for way, exact in (("--as-written", True), ("played", False))
        }
        for version in (3, 4):
            path = exported(score, args.folder.resolve(), version)
            theirs = hmidi_bridge.read(path) if path.exists() else Piece()
            ours = files["played"]
            ends = [
                max((n.start / p.resolution for x in p.parts for n in x.notes), default=0)
                for p in (ours, theirs)
            ]
            if abs(ends[0] - ends[1]) > 2:
                print(f"left out for MuseScore {version}: {score.name}")
                continue
            totals[version, "played"] += same_chords(piece, ours, path)
            for way, own in files.items():
                totals[version, way] += compare(own, theirs)
    print(f"{'':27}scores  theirs    ours lengths velocity  pedal  labels")
    for (version, way), total in sorted(totals.items()):
        shares = [("pairs", "theirs"), ("pairs", "ours"), ("lengths", "pairs")]
        cells = [100 * total[part] / total[whole] for part, whole in shares]
        cells += [
            total["velocity"] / total["pairs"],
            100 * total["both_pedal"] / max(total["either_pedals"], 1),
        ]
        cells += [100 * total["labels"] / total["steps"]] if total["steps"] else []
        print(f"MuseScore {version}, {way:14}{total['scores']:6}" + "".join(f"{cell:8.1f}" for cell in cells))


if __name__ == "__main__":
    main()
