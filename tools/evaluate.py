"""Measure the analyser on music made from labelled scores. `hmidi-bridge compare` does the scoring.

    python tools/evaluate.py ../shared/data/analysis/dev
    python tools/evaluate.py --band ../shared/data/musicxml/lead-sheets/take-five.mxl

A folder has scores with reference tables beside them. Each is analysed as a score, and as plain MIDI with no
spellings and no key signature. With --band, lead sheets are played by a tune, a piano, a bass and drums.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import hmidi_bridge
from hmidi_bridge import Note, Part, Piece
from hmidi_bridge.cli.main import main as bridge
from hmidi_bridge.model.timeline import cut_at_barlines

_KICK, _SNARE, _HI_HAT = 36, 38, 42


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


def band(sheet: Piece) -> Piece:
    """The bass goes between its note and the fifth, and the piano plays on one and after the other beats."""
    piano, bass, drums = Part("Piano"), Part("Bass", program=33), Part("Drums", percussion=True)
    for section in (section for section in sheet.sections if section.chord):
        chord, low = section.chord, 28 + (section.chord.bass.pitch_class - 4) % 12
        has_fifth = (low + 7) % 12 in chord.pitch_classes and chord.bass == chord.root
        for start, end in cut_at_barlines(sheet, section):
            beat = int(sheet.measure_at(start).meter.beat_quarters * sheet.resolution)
            for turn, tick in enumerate(range(start, end, beat)):
                bass.notes.append(Note(tick, min(beat, end - tick), low + 7 * (turn % 2) * has_fifth))
                drums.notes += (Note(tick, beat // 4, key) for key in (_HI_HAT, (_KICK, _SNARE)[turn % 2]))
                if (struck := tick + beat // 2 * bool(turn)) + beat // 2 <= end:
                    keys = (53 + (pitch - 5) % 12 for pitch in chord.pitch_classes)
                    piano.notes += (Note(struck, beat // 2, key, velocity=64) for key in keys)
    return replace(sheet, parts=[*sheet.parts[:1], piano, bass, drums])


def write_band_estimates(paths: list[Path], folder: Path, model: str | None = None) -> None:
    """Fill `folder`/sheet with the lead sheets' own chords, and `folder`/band with what is heard."""
    for path in paths:
        sheet = hmidi_bridge.read(path)
        heard = hmidi_bridge.analyze(plain_midi(band(sheet)), model=model)
        for name, piece in (("sheet", sheet), ("band", heard)):
            hmidi_bridge.write(piece, folder / name / f"{path.stem}.tsv", warnings=[])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--model")
    parser.add_argument("--band", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as estimates:
        if args.band:
            write_band_estimates(args.paths, Path(estimates), args.model)
            bridge(["compare", f"{estimates}/sheet", f"{estimates}/band"])
            return
        for number, folder in enumerate(args.paths):
            made = Path(estimates, str(number))
            spelled = write_estimates(sorted(folder.glob("*.mxl")), made, args.model)
            for kind in ("score", "midi"):
                print(f"from {kind}", flush=True)
                bridge(["compare", str(folder), str(made / kind), "--groups"])
            print(f"notes spelled as in the scores: {spelled:.2f}%")


if __name__ == "__main__":
    main()
