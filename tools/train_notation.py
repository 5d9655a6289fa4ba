"""Train the network that gives notes from MIDI their hands and spellings. It needs the `train` extra.

python tools/train_notation.py ../shared/data/repertoire/train ../shared/data/analysis/train
"""

import argparse
from pathlib import Path

from tqdm import tqdm

import hmidi_bridge
from hmidi_bridge.notation.transcribing.network import SHIPPED
from hmidi_bridge.notation.transcribing.training import examples_of, train


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER", help="with .mxl scores")
    parser.add_argument("-o", "--output", type=Path, default=SHIPPED)
    parser.add_argument("--steps", type=int, default=18000)
    arguments = parser.parse_args()
    paths = [path for folder in arguments.folders for path in sorted(folder.glob("*.mxl"))]
    examples = [example for path in tqdm(paths) for example in examples_of(hmidi_bridge.read(path))]
    with tqdm(total=arguments.steps) as progress:

        def report(step: int, loss: float) -> None:
            progress.set_postfix(loss=f"{loss:.3f}", refresh=False)
            progress.update()

        train(examples, arguments.output, arguments.steps, report)


if __name__ == "__main__":
    main()
