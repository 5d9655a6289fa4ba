"""One timeline bent onto another, as a player bends a score's."""

from bisect import bisect_right
from collections.abc import Iterable


class Warp:
    """Goes evenly from knot to knot, and beyond the outer ones at their pace.

    A knot is a tick on each timeline. One that does not lie later on both than the last is left out.
    """

    def __init__(self, knots: Iterable[tuple[int, int]]) -> None:
        self.sources: list[int] = []
        self.targets: list[int] = []
        for source, target in knots:
            if not self.sources or (source > self.sources[-1] and target > self.targets[-1]):
                self.sources.append(source)
                self.targets.append(target)

    def __call__(self, tick: int) -> int:
        sources, targets = self.sources, self.targets
        if len(sources) == 1:
            return tick - sources[0] + targets[0]
        index = min(max(bisect_right(sources, tick), 1), len(sources) - 1)
        width, height = sources[index] - sources[index - 1], targets[index] - targets[index - 1]
        return targets[index - 1] + (2 * (tick - sources[index - 1]) * height + width) // (2 * width)

    def inverse(self) -> "Warp":
        return Warp(zip(self.targets, self.sources, strict=True))
