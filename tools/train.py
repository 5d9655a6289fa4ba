"""The same as `hmidi-bridge train analysis`, which docs/analyser.md describes.

python tools/train.py FOLDER... -o model.npz
"""

import sys

from hmidi_bridge.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["train", "analysis", *sys.argv[1:]]))
