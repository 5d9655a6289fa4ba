"""What a label's text cannot say, as words for an XML attribute: `automatic confidence-87 T-II-D-T`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..model.section import Reading, Section
from ..storage import limits
from ..storage.patterns import deferred
from .readings import parse_reading, reading_text

_AUTOMATIC = "automatic"
_CONFIDENCE = deferred(r"(confidence|cadence)-(100|[0-9]{1,2})")
_CYCLE = deferred(r"(?:[TSD]|[IV]{1,3})(?:-(?:[TSD]|[IV]{1,3})){2,9}")


def tags_of(section: Section) -> list[str]:
    tags = [_AUTOMATIC] if section.automatic else []
    for name, value in (("confidence", section.confidence), ("cadence", section.cadence_confidence)):
        if value is not None:
            tags.append(f"{name}-{round(100 * value)}")
    if _CYCLE.fullmatch(section.cycle):
        tags.append(section.cycle)
    if section.runner_up:
        text = reading_text(section.runner_up).replace("-", "-2d").replace("_", "-5f").replace(" ", "_")
        tags.append("or_" + re.sub(rb"[^-\w]", lambda byte: b"-%02x" % ord(byte[0]), text.encode()).decode())
    return tags


def _runner_up(tag: str) -> Reading | None:
    """An id allows few signs, so a space is `_`, and other bytes are `-` and two hexadecimal digits."""
    if not tag.startswith("or_") or len(tag) > limits.LABEL_LENGTH:
        return None
    data = re.sub(
        rb"-([0-9a-f]{2})", lambda byte: bytes((int(byte[1], 16),)), tag[3:].replace("_", " ").encode()
    )
    return parse_reading(data.decode("utf-8", "replace"))


def with_tags(section: Section, tags: Sequence[str]) -> Section:
    """Words that are not ours are passed over."""
    if not (tags or section.automatic):
        return section
    shares = {match[1]: int(match[2]) / 100 for match in map(_CONFIDENCE.fullmatch, reversed(tags)) if match}
    return replace(
        section,
        automatic=_AUTOMATIC in tags,
        confidence=shares.get("confidence"),
        cycle=next(filter(_CYCLE.fullmatch, tags), section.cycle),
        cadence_confidence=shares.get("cadence") if section.cadence else None,
        runner_up=next(filter(None, map(_runner_up, tags)), None),
    )
