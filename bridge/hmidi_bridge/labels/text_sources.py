"""Which of a file's plain texts its labels were read from."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from .plain_text import PlainText
from .raw import RawLabel
from .text_shapes import shape_of


def label_sources(labels: Sequence[RawLabel], texts: Sequence[PlainText]) -> set[PlainText]:
    """The texts that are nothing but these labels. A sung "I" may share its note with the numeral."""
    if not labels:
        return set()
    at: defaultdict[tuple[int, int], list[PlainText]] = defaultdict(list)
    for text in texts:
        at[text.part, text.tick].append(text)
    choices = [[text for text in at[label.part, label.tick] if _spells(text, label)] for label in labels]
    hits = Counter((text.part, text.line) for choice in choices for text in choice)
    sizes = Counter((text.part, text.line) for text in texts)

    def share(text: PlainText) -> float:
        return hits[text.part, text.line] / sizes[text.part, text.line]

    found: set[PlainText] = set()
    for choice in filter(None, choices):
        best = max(map(share, choice))
        found.update(text for text in choice if share(text) == best or text.text.isdigit())
    return found


def remainders(labels: Sequence[RawLabel], texts: Sequence[PlainText]) -> dict[PlainText, str]:
    """What is left of each text that held a label: mostly nothing, but the word of `[C]Twinkle`."""
    places = {(label.part, label.tick) for label in labels}
    marked = (t for t in texts if (t.part, t.tick) in places and (shape := shape_of(t.text)) and shape.marked)
    left = {text: re.sub(r"\[[^\[\]]*\]", "", text.text) if "[" in text.text else "" for text in marked}
    return left | dict.fromkeys(label_sources(labels, texts), "")


def _spells(text: PlainText, label: RawLabel) -> bool:
    """Whether a text is this label, its key or one of its stacked figures, with no sung word beside it."""
    shape = shape_of(text.text)
    typed = shape.text if shape else text.text.strip()
    if shape and shape.marked and text.text.strip("%[] ") != typed:
        return False
    if label.kind != "numeral":
        return typed == label.text
    key, _, numeral = label.text.partition(": ")
    is_stacked = text.line.startswith("lyric") and typed.partition("/")[0] in label.text
    return is_stacked or typed == label.text or (bool(numeral) and typed in (f"{key}:", numeral))
