import importlib.util
import shutil
import subprocess
import sys

import numpy as np
import pytest

from hmidi_bridge import analyze
from hmidi_bridge.analysis import network
from support import ROOT, ST_ANNE, harmony, missing


@pytest.fixture(autouse=True)
def _pytorch():
    if importlib.util.find_spec("torch") is None:
        missing("PyTorch, the train extra")


def test_users_can_train_on_their_own_scores(tmp_path):
    shutil.copy(ST_ANNE, tmp_path)
    command = [
        sys.executable,
        ROOT / "tools/train.py",
        tmp_path,
        "-o",
        tmp_path / "own.npz",
        "--epochs",
        "150",
        "--width",
        "16",
        "--depth",
        "1",
        "--rate",
        "0.01",
    ]
    subprocess.run(command, check=True, capture_output=True)
    found = dict(harmony(analyze(ST_ANNE, replace=True, model=tmp_path / "own.npz"), "onset", "symbol"))
    assert sum(found.get(onset) == symbol for onset, symbol in harmony(ST_ANNE, "onset", "symbol")) >= 20
    assert subprocess.run(command, check=True, capture_output=True).stdout == b"", (
        "a finished run is not repeated"
    )


def test_numpy_computes_what_pytorch_does(monkeypatch):
    import torch

    monkeypatch.syspath_prepend(ROOT / "tools")
    from training.network import Network

    torch.manual_seed(1)
    theirs = Network(16, 2, 0).eval()
    features = network.Features(
        *(
            np.random.default_rng(1).random((30, *blank.shape[1:]), np.float32)
            for blank in network.Features.blank()
        )
    )
    ours = network.scores(
        [network.Network({name: value.numpy() for name, value in theirs.state_dict().items()})], features
    )
    for mine, expected in zip(
        ours, theirs(*(torch.from_numpy(array[:, None]) for array in features)), strict=False
    ):
        assert mine == pytest.approx(expected[:, 0].detach().numpy(), abs=1e-3)
