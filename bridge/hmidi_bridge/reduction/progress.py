"""How long work tells its caller how far it is."""

from collections.abc import Callable

Progress = Callable[[float], object]
"""Is told the share of the work that is done."""


def ignored(share: float) -> None:
    pass
