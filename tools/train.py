"""Train a model for `hmidi-bridge analyze --model`. It needs the `train` extra.

    python tools/train.py FOLDER... -o model.npz

A folder holds scores, each with labels in it or with a table or RomanText file of the same name.
A run that was stopped goes on from its checkpoint when it is started again.
"""

import argparse
from pathlib import Path

import numpy as np
import torch

from training.corpus import read_folders
from training.fitting import Settings, fit


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--dev", type=Path, help="a folder to report on while training")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="one network for each; they vote")
    parser.add_argument("--epochs", type=int, default=60)
    parser.add_argument("--width", type=int, default=64)
    parser.add_argument("--depth", type=int, default=2)
    parser.add_argument("--dropout", type=float, default=0.3)
    parser.add_argument("--rate", type=float, default=0.003)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--bfloat16", action="store_true", help="faster on processors that have it")
    args = parser.parse_args()
    torch.set_num_threads(args.threads)
    examples = read_folders(args.folders)
    held_out = read_folders([args.dev]) if args.dev else []
    weights = {}
    for member, seed in enumerate(args.seeds):
        settings = Settings(args.epochs, args.width, args.depth, args.dropout, args.rate, seed, args.bfloat16)
        network = fit(examples, held_out, settings, args.output.with_suffix(f".{seed}.checkpoint"))
        weights |= {f"{member}.{name}": value.half().numpy() for name, value in network.state_dict().items()}
    np.savez_compressed(args.output, format=1, **weights)


if __name__ == "__main__":
    main()
