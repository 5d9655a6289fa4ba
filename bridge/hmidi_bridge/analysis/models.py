"""Model files: the networks' weights, what they were taught, and the calibration of their confidence."""

import io
import zipfile
import zlib
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, Log
from ..storage import files, limits
from .calibration import UNCALIBRATED
from .features import Features
from .first_models import upgraded
from .network import Network, scores
from .vocabulary import STYLES, Floats

_FORMAT = 2


class Model(NamedTuple):
    networks: list[Network]
    """They vote."""
    styles: tuple[str, ...]
    """Those that it has learned."""
    knows_cadences: bool
    calibration: Floats
    """A row for each of STYLES."""
    is_first: bool = False
    """From release 1.0, and so decoded as it was then."""


def _model(arrays: dict[str, Any]) -> Model:
    if arrays["format"] > _FORMAT:
        raise InputError("the model is from a later release")
    members: dict[str, dict[str, Floats]] = {}
    for name in sorted(name for name in arrays if "." in name):
        member, _, part = name.partition(".")
        members.setdefault(member, {})[part] = arrays[name].astype(np.float32)
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise InputError("the model has weights that are not numbers; train it again with a lower --rate")
    if arrays["format"] == 1:
        networks = [Network(upgraded(weights)) for weights in members.values()]
        return Model(networks, STYLES[:1], False, UNCALIBRATED, is_first=True)
    styles = tuple(style for style, is_known in zip(STYLES, arrays["styles"], strict=True) if is_known)
    calibration = arrays["calibration"].astype(np.float32).reshape(UNCALIBRATED.shape)
    return Model(list(map(Network, members.values())), styles, bool(arrays["cadences"]), calibration)


@lru_cache(maxsize=2)
def _parsed(data: bytes) -> Model:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            unpacked = sum(member.file_size for member in archive.zip.infolist())
            limits.require_at_most(unpacked, limits.FILE_BYTES, "bytes unpacked")
            model = _model(dict(archive))
        if model.networks and model.styles:
            scores(model.networks, Features.blank())
            return model
    except (ValueError, LookupError, TypeError, EOFError, ZeroDivisionError, zipfile.BadZipFile, zlib.error):
        pass
    raise InputError('this is not a model that "hmidi-bridge train analysis" wrote')


def load(path: str) -> Model:
    with Log().about(path):
        return _parsed(files.read_whole(path))


def model_bytes(model: Model) -> bytes:
    arrays: dict[str, Any] = {
        f"{member}.{name}": weight.astype(np.float16)
        for member, network in enumerate(model.networks)
        for name, weight in network.weights.items()
    }
    file = io.BytesIO()
    np.savez_compressed(
        file,
        format=_FORMAT,
        styles=[style in model.styles for style in STYLES],
        cadences=model.knows_cadences,
        calibration=model.calibration,
        **arrays,
    )
    return file.getvalue()
