"""Train the network that finds beats in free playing. It needs the `train` extra.

    python tools/train_beats.py ../shared/data

It reads the `train` folders there. NAME.takeN.mid of played/train plays the score NAME.mxl.
"""

import argparse
from pathlib import Path

import numpy as np
from tqdm import tqdm

import hmidi_bridge
from hmidi_bridge import Piece
from hmidi_bridge.alignment.played.route import find_route
from hmidi_bridge.analysis.played.examples import Example, example_of, plainly_played
from hmidi_bridge.analysis.played.features import Playing
from hmidi_bridge.analysis.played.network import SHIPPED
from hmidi_bridge.analysis.played.training import train
from hmidi_bridge.model.attacks import struck_notes


def performance_example(performance: Piece, score: Piece) -> Example:
    ticks = {(note.start, note.midi): twin.start for twin, note in find_route(score, performance).pairs}
    written = [ticks.get((note.start, note.midi), np.nan) for note in struck_notes(performance)]
    return example_of(Playing.of(performance), np.array(written) / score.resolution, score)


def score_paths(data: Path) -> list[Path]:
    """With a quarter of the chorales and pop songs, which are many and alike."""
    paths = []
    for corpus in ("repertoire", "analysis"):
        scores = sorted((data / corpus / "train").glob("*.mxl"))
        paths += (path for index, path in enumerate(scores) if "chorale" not in path.name or index % 4 == 0)
    return paths + sorted(data.glob("pop/train/*.mid"))[::4]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=SHIPPED)
    parser.add_argument("--steps", type=int, default=7000)
    args = parser.parse_args()
    scores = [plainly_played(hmidi_bridge.read(path)) for path in tqdm(score_paths(args.data))]
    performances = []
    for path in tqdm(sorted(args.data.glob("played/train/*.mid"))):
        score = next(args.data.glob(f"*/train/{path.name.split('.')[0]}.mxl"))
        performances.append(performance_example(hmidi_bridge.read(path), hmidi_bridge.read(score)))
    with tqdm(total=args.steps) as progress:

        def report(step: int, loss: float) -> None:
            progress.set_postfix(loss=f"{loss:.3f}", refresh=False)
            progress.update()

        train(scores, performances, args.output, args.steps, report)


if __name__ == "__main__":
    main()
