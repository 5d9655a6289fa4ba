"""Where a command's results go."""

import os
from collections import Counter

from ..conversion.folders import MARK, stem


def output_stems(inputs: list[str], folder: str | None, mark: str) -> list[str]:
    """Each result's path without its extension. Equal names are told apart by their folder or extension."""

    def choices(path: str) -> list[str]:
        if folder is None:
            base = os.path.join(os.path.dirname(path), stem(path).removesuffix(MARK))
            return [base + mark, f"{base}-{os.path.splitext(path)[1][1:]}{mark}"]
        parent = os.path.basename(os.path.dirname(os.path.abspath(path)))
        names = (stem(path), f"{parent}-{stem(path)}", f"{stem(path)}-{os.path.splitext(path)[1][1:]}")
        return [os.path.join(folder, name) for name in names]

    all_choices = list(map(choices, inputs))
    counts = Counter(name.casefold() for names in all_choices for name in names)
    taken: set[str] = set()
    result = []
    for names in all_choices:
        name = chosen = next((name for name in names if counts[name.casefold()] == 1), names[0])
        number = 1
        while chosen.casefold() in taken or (number > 1 and chosen.casefold() in counts):
            number += 1
            chosen = f"{name}-{number}"
        taken.add(chosen.casefold())
        result.append(chosen)
    return result
