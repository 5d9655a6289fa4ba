import importlib.util
import shutil
import subprocess
import sys

import numpy as np
import pytest

from hmidi_bridge import InputError, UsageError, analyze, read, train_analysis, write
from hmidi_bridge.analysis import calibration, models, network
from hmidi_bridge.analysis.features import Features
from hmidi_bridge.analysis.training import plan
from hmidi_bridge.conversion.labelled import examples_in
from hmidi_bridge.errors import Log
from scores import score
from support import ROOT, ST_ANNE, SUSANNA, harmony, missing, run_cli, without_labels

FIRST = ROOT / "tests/analysis/release-1.0.npz"


@pytest.fixture
def _pytorch():
    if importlib.util.find_spec("torch") is None:
        missing("PyTorch, the train extra")


@pytest.mark.usefixtures("_pytorch")
def test_users_can_train_on_their_own_scores(tmp_path):
    shutil.copy(ST_ANNE, tmp_path)
    options = [
        tmp_path,
        "-o",
        tmp_path / "own.npz",
        *["--epochs", "60", "--width", "16", "--depth", "1", "--rate", "0.02"],
    ]
    done = subprocess.run(
        [sys.executable, ROOT / "tools/train.py", *options], check=True, capture_output=True
    )
    assert b"epoch 60 of 60" in done.stdout
    found = dict(harmony(analyze(ST_ANNE, replace=True, model=tmp_path / "own.npz"), "onset", "symbol"))
    assert sum(found.get(onset) == symbol for onset, symbol in harmony(ST_ANNE, "onset", "symbol")) >= 20
    assert run_cli("train", "analysis", *options)[:2] == (0, ""), "a finished run is not repeated"
    with pytest.raises(UsageError, match="only the classical style"):
        analyze(ST_ANNE, model=tmp_path / "own.npz", style="pop")
    shutil.copy(SUSANNA, tmp_path)
    again = run_cli("train", "analysis", *options)
    assert (again.status, "own.1.checkpoint: this is not from a run with these" in again.err) == (1, True)


@pytest.mark.usefixtures("_pytorch")
@pytest.mark.parametrize("start", ["shipped", FIRST], ids=["shipped", "1.0"])
def test_training_goes_on_from_a_model(saved, tmp_path, start):
    saved("songs/hymn.musicxml", without_labels(ST_ANNE.read_bytes()))
    saved("songs/hymn.tsv", write(read(ST_ANNE), format="tsv"))
    saved("songs/bare.musicxml", without_labels(SUSANNA.read_bytes()))
    songs, model = tmp_path / "songs", tmp_path / "own.npz"
    result = run_cli(
        "train", "analysis", songs, "-o", model, "--from", start, "--epochs", "2", "--dev", songs
    )
    assert (result.status, "bare.musicxml: skipped: it has no chord labels" in result.err) == (0, True)
    before, after = (
        set(harmony(analyze(ST_ANNE, replace=True, model=path), "onset", "symbol"))
        for path in (None if start == "shipped" else start, model)
    )
    assert len(before & after) >= len(before) - 2
    trained, origin = (
        models.load(str(model)),
        models.load(network.SHIPPED if start == "shipped" else str(start)),
    )
    assert (trained.styles, trained.knows_cadences) == (origin.styles, origin.knows_cadences)
    assert (trained.networks[0].weights["head.weight"] != origin.networks[0].weights["head.weight"]).any()
    assert (trained.calibration != origin.calibration).any(1).tolist() == [True, False]


@pytest.mark.usefixtures("_pytorch")
def test_training_from_python(tmp_path):
    lines, model = [], tmp_path / "own.npz"
    data = train_analysis(SUSANNA, model, epochs=1, width=8, depth=0, report=lines.append)
    assert (data, len(lines), models.load(str(model)).styles) == (model.read_bytes(), 1, ("pop",))
    with pytest.raises(UsageError, match="even number"):
        train_analysis(SUSANNA, model, width=7)
    with pytest.raises(InputError, match="nowhere: there is no such folder"):
        train_analysis(tmp_path / "nowhere", model)


def test_a_table_of_dcml_labels_teaches_the_classical_style(saved, tmp_path):
    saved("a.musicxml", score("C3+E4+G4:4 | G2+D4+B4:4"))
    rows = ("mc offset duration key dcml root bass pitches", "1 0 4 C I C C C,E,G", "2 0 4 C V G G G,B,D")
    saved("a.tsv", "\n".join(rows).replace(" ", "\t"))
    [example] = examples_in([str(tmp_path)], "auto", Log())
    assert (example.style, example.is_dcml) == ("classical", True)


def test_training_without_pytorch_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setattr(plan, "find_spec", lambda name: None)
    result = run_cli("train", "analysis", tmp_path, "-o", tmp_path / "own.npz")
    assert (result.status, 'pip install ".[train]"' in result.err) == (1, True)


def test_a_model_of_the_first_release_gives_the_results_that_it_gave():
    rows = harmony(
        analyze(ST_ANNE, replace=True, model=FIRST), "onset", "key", "numeral", "cadence", "confidence"
    )
    assert ["\t".join(row) for row in rows] == FIRST.with_suffix(".tsv").read_text("utf-8").splitlines()


def test_calibration_finds_how_often_a_belief_is_right():
    random = np.random.default_rng(1)
    rows = np.column_stack([random.normal(1, 2, (5000, 3)), np.ones(5000)]).astype(np.float32)
    true = np.array([0.5, 0.2, 0, -0.4], np.float32)
    right = random.random(5000) < calibration.confidences(rows, true)
    assert calibration.fitted(rows, right) == pytest.approx(true, abs=0.08)


@pytest.mark.usefixtures("_pytorch")
def test_numpy_computes_what_pytorch_does():
    import torch

    from hmidi_bridge.analysis.training.network import Network

    torch.manual_seed(1)
    theirs = Network(16, 2, 0).eval()
    random = np.random.default_rng(1)
    features = Features(*(random.random((30, *blank.shape[1:]), np.float32) for blank in Features.blank()))
    features.hide_source()
    networks = [network.Network({name: value.numpy() for name, value in theirs.state_dict().items()})]
    *outputs, pop = theirs(*(torch.from_numpy(array[:, None]) for array in features))
    for mine, expected in zip(network.scores(networks, features), outputs, strict=False):
        assert mine == pytest.approx(expected[:, 0].detach().numpy(), abs=1e-3)
    assert network.pop_odds(networks, features) == pytest.approx(pop.mean().item(), abs=1e-3)
