"""Long scores and performances for the benchmark, in the current folder.

Libraries are imported late, since what the benchmark's process holds counts in each that it starts.
"""

import copy
from collections.abc import Sequence
from pathlib import Path

_TICKS_A_SECOND = 960


def write_repeated(score: Path, times: int) -> None:
    """As TIMES.musicxml."""
    from lxml import etree

    from hmidi_bridge.errors import Log
    from hmidi_bridge.formats.musicxml.container import score_root

    root = score_root(score.read_bytes(), Log())
    for part in root.iterfind("part"):
        part.extend([copy.deepcopy(measure) for _ in range(times - 1) for measure in part])
        for number, element in enumerate(part, 1):
            element.set("number", str(number))
    Path(f"{times}.musicxml").write_bytes(etree.tostring(root))


def write_recital(performances: Sequence[Path], output: str) -> None:
    """One after another."""
    import mido

    track, seconds, tick = mido.MidiTrack(), 0.0, 0
    for message in (message for path in performances for message in mido.MidiFile(path)):
        seconds += message.time
        if not message.is_meta:
            track.append(message.copy(time=round(seconds * _TICKS_A_SECOND) - tick))
            tick += track[-1].time
    mido.MidiFile(tracks=[track], ticks_per_beat=_TICKS_A_SECOND // 2).save(output)
