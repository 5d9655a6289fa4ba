"""Measure the analyser on a folder of scores that have reference tables beside them.

    python tools/evaluate.py ../shared/data/analysis/dev

Each piece is analysed as a score, and as plain MIDI with no spellings and no key signature.
"""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import hmidi_bridge
from hmidi_bridge import Piece


def plain_midi(score: Piece) -> bytes:
    """In the written order, so that its measures are the score's."""
    return hmidi_bridge.strip(
        hmidi_bridge.write(replace(score, signatures=[]), format="midi", repeats=False, warnings=[])
    )


def spelling_agreement(score: Piece, analysed: Piece) -> tuple[int, int]:
    """How many notes are spelled as in the score, and of how many."""

    def spellings(piece: Piece) -> dict[tuple[object, int], object]:
        notes = (note for part in piece.parts if not part.percussion for note in part.notes if not note.grace)
        return {(piece.quarters(note.start), note.midi): note.pitch for note in notes}

    written, found = spellings(score), spellings(analysed)
    both = written.keys() & found.keys()
    return sum(written[note] == found[note] for note in both), len(both)


def write_estimates(paths: list[Path], folder: Path, model: str | None = None) -> float:
    """Fill `folder`/score and `folder`/midi with tables. Returns the percentage of notes spelled rightly."""
    right = total = 0
    for path in paths:
        score = hmidi_bridge.read(path)
        hmidi_bridge.write(hmidi_bridge.analyze(score, model=model), folder / "score" / f"{path.stem}.tsv")
        from_midi = hmidi_bridge.analyze(plain_midi(score), model=model)
        hmidi_bridge.write(from_midi, folder / "midi" / f"{path.stem}.tsv")
        agreed, count = spelling_agreement(score, from_midi)
        right, total = right + agreed, total + count
    return 100 * right / total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--model")
    parser.add_argument("--scorer", default=Path(__file__).parents[2] / "shared/tools/score_analysis.py")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as estimates:
        spelled = write_estimates(sorted(args.folder.glob("*.mxl")), Path(estimates), args.model)
        for kind in ("score", "midi"):
            print(f"from {kind}", flush=True)
            subprocess.run([sys.executable, args.scorer, args.folder, Path(estimates, kind)], check=True)
    print(f"notes spelled as in the scores: {spelled:.2f}%")


if __name__ == "__main__":
    main()
