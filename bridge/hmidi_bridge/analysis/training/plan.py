"""A training that a user asked for: checked before any piece is read, and without importing PyTorch."""

import os
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

from ...errors import BridgeError, OutputError, UsageError
from ...storage import files
from .. import models, network
from ..vocabulary import STYLES
from .corpus import Example
from .settings import ONWARD, Settings


class Plan:
    """`start` is a model's path or `shipped`. `chosen` has fields of `Settings`; None is the default."""

    def __init__(
        self, output: str, start: str | None, style: str, seeds: Sequence[int], **chosen: float | None
    ) -> None:
        if find_spec("torch") is None:
            raise BridgeError(
                'training needs PyTorch; in the folder of hmidi-bridge, run: pip install ".[train]"'
            )
        if style not in ("auto", *STYLES):
            raise UsageError(f"the style is auto, classical or pop, not {style!r}")
        if not seeds or min(seeds) < 0 or max(seeds) >= 2**32:
            raise UsageError("a seed is a whole number from 0 to 4294967295")
        settings = _settings(
            bool(start), {name: value for name, value in chosen.items() if value is not None}
        )
        origin = network.SHIPPED if start == "shipped" else start
        self.start = models.load(origin) if origin else None
        if os.path.isdir(output) or not Path(output).name:
            raise OutputError("this is a folder; name the model's file, such as mine.npz", file=output)
        if origin and files.identity(output) == files.identity(origin):
            raise OutputError("this is the model to start from; name another file", file=output)
        self.runs = {Path(output).with_suffix(f".{n}.checkpoint"): settings._replace(seed=n) for n in seeds}

    def trained(
        self, examples: list[Example], dev: list[Example], threads: int, report: Callable[[str], None] | None
    ) -> bytes:
        """The model's file."""
        import torch

        from .model import trained_model

        before = torch.get_num_threads()
        torch.set_num_threads(threads)
        try:
            return models.model_bytes(trained_model(examples, dev, self.runs, self.start, report))
        finally:
            torch.set_num_threads(before)
            torch.set_flush_denormal(False)


def _settings(is_onward: bool, chosen: dict[str, float]) -> Settings:
    if is_onward and {"width", "depth"} & chosen.keys():
        raise UsageError("the width and depth are those of the model to start from")
    settings = (ONWARD if is_onward else Settings())._replace(**chosen)  # type: ignore[arg-type]
    for is_right, rule in (
        (settings.epochs >= 1, "the epochs have to be at least 1"),
        (settings.width in range(2, 1025, 2), "the width has to be an even number from 2 to 1024"),
        (settings.depth in range(9), "the depth has to be from 0 to 8"),
        (0 < settings.rate < 1, "the rate has to be between 0 and 1"),
        (0 <= settings.dropout < 1, "the dropout has to be from 0 to below 1"),
    ):
        if not is_right:
            raise UsageError(rule)
    return settings
