"""How notes are chosen, and the JSON file that holds it. docs/reduction.md describes the file."""

import json
import math
import os
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Log, UsageError
from ..model.plain_data import Fields
from ..storage import files
from ..storage.decoding import decode
from .features import FEATURES, TEXTURE, USUAL_DIVISION, checked_division, feature_names
from .network import Layer, Network

_FORMAT, _VERSION = "hmidi-bridge reduction model", 1
_SHIPPED = os.path.join(os.path.dirname(__file__), "shipped.json")
Names = str | Sequence[str]
LEARNABLE = (*FEATURES, TEXTURE)
MELODY_INPUTS, KEEP_INPUTS = (142, 171), 196
"""The columns that a model of this version takes with Texture."""


class Model(NamedTuple):
    """Either a threshold, or a network that says whether a note is kept."""

    features: tuple[str, ...]
    division: float = USUAL_DIVISION
    threshold: float | None = None
    keep: Network = ()
    melody: tuple[Network, ...] = ()
    """With Texture: a first guess at the melody, and a second that sees the first."""

    @property
    def has_texture(self) -> bool:
        return TEXTURE in self.features


def threshold_model(threshold: float, features: Names | None, division: float) -> Model:
    names = tuple(FEATURES) if features is None else feature_names(features, tuple(FEATURES))
    if not 0 <= threshold <= len(names):
        raise UsageError(
            f"each feature counts 0 or 1, so the threshold is 0 to {len(names)}, not {threshold:g}"
        )
    return Model(names, checked_division(division), float(threshold))


def chosen_model(
    path: str | None, threshold: float | None, features: Names | None, division: float | None
) -> Model | None:
    """From a user's options; None for the default."""
    return model_from(partial(load, path) if path else None, threshold, features, division)


def model_from(
    saved: Callable[[], Model] | None, threshold: float | None, features: Names | None, division: float | None
) -> Model | None:
    if saved and (threshold, features, division) != (None, None, None):
        raise UsageError("a model holds its own features, so give --model or --threshold, and not both")
    if threshold is None and (features, division) != (None, None):
        raise UsageError("--features and --division need --threshold")
    if threshold is not None:
        return threshold_model(threshold, features, USUAL_DIVISION if division is None else division)
    return saved() if saved else None


def learning_settings(features: Names | None, division: float | None) -> Model:
    names = LEARNABLE if features is None else feature_names(features, LEARNABLE)
    if TEXTURE in names and division not in (None, USUAL_DIVISION):
        raise UsageError(
            f"{TEXTURE} sees every division; --division is for a choice of --features without it"
        )
    return Model(
        LEARNABLE if TEXTURE in names else names,
        checked_division(USUAL_DIVISION if division is None else division),
    )


@cache
def shipped() -> Model:
    return load(_SHIPPED)


def load(path: str) -> Model:
    with Log().about(path):
        return parsed(files.read_whole(path))


def serialised(model: Model) -> bytes:
    def layers(network: Network) -> list[dict[str, object]]:
        return [
            {name: array.astype(np.float64).round(4).tolist() for name, array in layer._asdict().items()}
            for layer in network
        ]

    data = {"format": _FORMAT, "version": _VERSION, "features": model.features, "division": model.division}
    if model.threshold is not None:
        data["threshold"] = model.threshold
    else:
        data |= {"keep": layers(model.keep), "melody": list(map(layers, model.melody))}
    return json.dumps(data, separators=(",", ":")).encode() + b"\n"


def parsed(content: bytes) -> Model:
    try:
        data = json.loads(decode(content, Log())[0])
    except (ValueError, RecursionError, InputError):
        data = None
    if not isinstance(data, dict) or data.get("format") != _FORMAT:
        raise InputError('this is no whole reduction model; "hmidi-bridge train reduction" makes one')
    fields = Fields(data, "the model")
    if (version := fields.number("version", 1, 10**6)) > _VERSION:
        raise InputError(f"the model has version {version}, which needs a newer hmidi-bridge")
    try:
        division = checked_division(_number(fields, "division"))
        if "threshold" in fields:
            return threshold_model(_number(fields, "threshold"), fields.texts("features"), division)
        model = Model(feature_names(fields.texts("features"), LEARNABLE), division)
    except UsageError as error:
        raise InputError(error.cause) from None
    if list(model.features) != fields.texts("features"):
        raise fields.wrong("features", f"in this order: {', '.join(model.features)}")
    if not model.has_texture:
        return model._replace(keep=_network(data.get("keep"), len(model.features), "keep"))
    stages = data.get("melody")
    if not isinstance(stages, list) or len(stages) != len(MELODY_INPUTS):
        raise fields.wrong("melody", "two networks")
    melody = tuple(
        _network(stage, width, "melody") for stage, width in zip(stages, MELODY_INPUTS, strict=True)
    )
    return model._replace(keep=_network(data.get("keep"), KEEP_INPUTS, "keep"), melody=melody)


def _number(fields: Fields, name: str) -> float:
    value = fields.data.get(name)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e9:
        raise fields.wrong(name, "a number")
    return float(value)


def _network(data: object, inputs: int, name: str) -> Network:
    fault = InputError(f"{name!r} of the model is damaged: its layers must be numbers, and fit its features")
    layers = []
    for given in data if isinstance(data, list) else ():
        try:
            weights, bias = (np.array(given[part], np.float64) for part in Layer._fields)
        except (KeyError, IndexError, TypeError, ValueError, OverflowError):
            raise fault from None
        if bias.ndim != 1 or weights.shape != (inputs, len(bias)) or not 0 < len(bias) <= 1024:
            raise fault
        if not math.isfinite(size := abs(weights).max() + abs(bias).max()) or size > 1000:
            raise fault
        layers.append(Layer(weights.astype(np.float32), bias.astype(np.float32)))
        inputs = len(bias)
    if not 0 < len(layers) <= 6 or inputs != 1:
        raise fault
    return tuple(layers)
