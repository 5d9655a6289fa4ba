"""What a label's text cannot say, as words for an XML attribute: `automatic confidence-87 T-II-D-T`."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.section import Section
from ..storage.patterns import deferred

_AUTOMATIC = "automatic"
_CONFIDENCE = deferred(r"confidence-(100|[0-9]{1,2})")
_CYCLE = deferred(r"(?:[TSD]|[IV]{1,3})(?:-(?:[TSD]|[IV]{1,3})){2,9}")


def tags_of(section: Section) -> list[str]:
    tags = [_AUTOMATIC] if section.automatic else []
    if section.confidence is not None:
        tags.append(f"confidence-{round(100 * section.confidence)}")
    return [*tags, section.cycle] if _CYCLE.fullmatch(section.cycle) else tags


def with_tags(section: Section, tags: Sequence[str]) -> Section:
    """Words that are not ours are passed over."""
    if not (tags or section.automatic):
        return section
    confidence = next((int(match[1]) / 100 for match in map(_CONFIDENCE.fullmatch, tags) if match), None)
    cycle = next(filter(_CYCLE.fullmatch, tags), section.cycle)
    return replace(section, automatic=_AUTOMATIC in tags, confidence=confidence, cycle=cycle)
