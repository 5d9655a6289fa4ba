"""A choice for each step, where changing it has a price: a clef, a key signature, a dynamic."""

from collections.abc import Sequence


def cheapest_path(costs: Sequence[Sequence[float]], change: float) -> list[int]:
    """The index of the choice at each step. Of two ways that cost the same, the later change wins."""
    totals = [0.0] * (len(costs[0]) if costs else 0)
    origins = []
    for row in costs:
        best = min(range(len(totals)), key=totals.__getitem__)
        switched = totals[best] + change
        origins.append([own if total < switched else best for own, total in enumerate(totals)])
        totals = [min(total, switched) + cost for total, cost in zip(totals, row, strict=True)]
    path = [min(range(len(totals)), key=totals.__getitem__)] if costs else []
    for back in reversed(origins[1:]):
        path.append(back[path[-1]])
    return path[::-1]
