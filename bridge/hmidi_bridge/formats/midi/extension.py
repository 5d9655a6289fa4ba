"""Our events among a file's own: finding them, putting them in, and taking them out again."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...errors import OutputError
from . import codec, detail
from .smf import MARKER, SEQUENCER, Event, Smf, meta

CARRIER = meta(SEQUENCER, b"\x7dhmidi")
XF_CHORD = b"\xff\x7f\x07\x43\x7b\x01"
_FIRST_TYPE = 0x68
_TAKEN_TYPES = {0x4B, 0x60, 0x51, 0x54, 0x58, 0x59, 0x7F}


class Types(NamedTuple):
    """The meta-event type bytes of the two extensions, where the file has them."""

    hmidi: int | None
    detail: int | None


def find_types(smf: Smf) -> Types:
    tags = (b"\0" + codec.TAG, b"\0" + detail.TAG)
    found: dict[bytes, int] = {}
    for track in smf.tracks:
        for event in track.metas:
            # Text events and the other standard types can say anything.
            if event.data.endswith(tags) and (kind := event.meta_type or 0) > 0x0F and kind != SEQUENCER:
                found.setdefault(event.payload, kind)
    return Types(found.get(tags[0]), found.get(tags[1]))


def free_types(smf: Smf) -> tuple[int, int]:
    used = {event.data[1] for track in smf.tracks for event in track.metas}
    candidates = (*range(_FIRST_TYPE, 0x80), *range(0x30, _FIRST_TYPE))
    free = [kind for kind in candidates if kind not in used | _TAKEN_TYPES]
    if len(free) < 2:
        raise OutputError("the file uses every meta-event type that HarmonicMIDI could take")
    return free[0], free[1]


def _is_display(data: bytes) -> bool:
    return data.startswith((bytes((0xFF, MARKER)), XF_CHORD))


def with_events(
    events: Sequence[Event], timed: Iterable[tuple[int, list[bytes]]], before: Mapping[int, list[bytes]]
) -> list[Event]:
    """A track with groups of events added at rising ticks, and directly before the events at some indexes."""
    result: list[Event] = []
    groups = iter(timed)
    waiting = next(groups, None)
    status_lost = False

    def add(tick: int, group: list[bytes]) -> None:
        nonlocal status_lost
        # A marker or XF chord always follows a carrier, which is how `stripped` knows that it is ours.
        if tick > (result[-1].tick if result else 0) or _is_display(group[0]):
            result.append(Event(tick, CARRIER))
        result.extend(Event(tick, data) for data in group)
        status_lost = True

    for index, event in enumerate(events[:-1]):
        if not (waiting or status_lost or index in before):
            result.append(event)
            continue
        while waiting and (waiting[0] < event.tick or (waiting[0] == event.tick and event.data[0] != 0xFF)):
            if waiting[1]:
                add(*waiting)
            waiting = next(groups, None)
        if index in before:
            add(event.tick, before[index])
        if status_lost and event.data[0] < 0xF0:
            event, status_lost = event._replace(running=False) if event.running else event, False
        result.append(event)
    end = events[-1]
    while waiting:
        if waiting[0] > end.tick == events[-1].tick:
            # The track has to grow. Two carriers in a row remember where it ended.
            result += [Event(end.tick, CARRIER)] * 2
        end = end._replace(tick=max(end.tick, waiting[0]))
        if waiting[1]:
            add(*waiting)
        waiting = next(groups, None)
    return [*result, end]


def stripped(smf: Smf) -> Smf:
    """The file without the two extensions, their carriers, and our markers and XF chords."""
    types = {kind for kind in find_types(smf) if kind is not None}
    return replace(
        smf, tracks=[replace(track, events=_originals(track.events, types)) for track in smf.tracks]
    )


def _originals(events: list[Event], types: set[int]) -> list[Event]:
    kept: list[Event] = []
    end = events[-1]
    removed = status = 0
    interrupted: list[int] = []
    repeated_status: list[bool] = []
    for index, event in enumerate(events[:-1]):
        data = event.data
        if data == CARRIER and index and events[index - 1] == event:
            end = end._replace(tick=event.tick)
        if data[0] == 0xFF and (data == CARRIER or data[1] in types or _is_our_display(events, index, types)):
            removed += 1
            continue
        if data[0] == status and kept[-1].data[0] == status:
            if removed:
                interrupted.append(len(kept))
            else:
                repeated_status.append(event.running)
        status, removed = data[0] if data[0] < 0xF0 else status, 0
        kept.append(event)
    if repeated_status and all(repeated_status):
        # The track always uses running status, so it did where we had to break it.
        for index in interrupted:
            kept[index] = kept[index]._replace(running=True)
    return [*kept, Event(max(end.tick, kept[-1].tick if kept else 0), end.data)]


def _is_our_display(events: list[Event], index: int, types: set[int]) -> bool:
    """A marker, an XF chord or both, between a carrier and an extension event."""
    if not _is_display(events[index].data):
        return False
    first = index - 1 if index and _is_display(events[index - 1].data) else index
    after = index + 2 if _is_display(events[index + 1].data) else index + 1
    return first > 0 and events[first - 1].data == CARRIER and events[after].meta_type in types


def own_markers(smf: Smf) -> list[Event]:
    """The file's markers but for those that show our chords."""
    tracks = [track for track in smf.sequence if any(event.data[1] == MARKER for event in track.metas)]
    types = {kind for kind in find_types(smf) if kind is not None} if tracks else set()
    return [
        event
        for track in tracks
        for index, event in enumerate(track.events)
        if event.meta_type == MARKER and not _is_our_display(track.events, index, types)
    ]
