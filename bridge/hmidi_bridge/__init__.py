"""Move harmony between MusicXML, MEI, HarmonicMIDI and MuseScore. docs/api.md is the guide.

Names are imported on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import __version__

if TYPE_CHECKING:
    from .api import (
        analyze,
        compare,
        embed,
        read,
        reduce,
        strip,
        table,
        train_analysis,
        train_reduction,
        write,
    )
    from .errors import BridgeError, InputError, LimitError, MismatchError, Notice, OutputError, UsageError
    from .interop import from_mido, from_music21, to_mido, to_music21
    from .model import (
        Chord,
        Grace,
        Key,
        KeySignature,
        Mark,
        Measure,
        Meter,
        Note,
        Ornament,
        Part,
        Piece,
        Pitch,
        Section,
        Syllable,
        Tempo,
        Tone,
        Tremolo,
    )

__all__ = [
    "BridgeError",
    "Chord",
    "Grace",
    "InputError",
    "Key",
    "KeySignature",
    "LimitError",
    "Mark",
    "Measure",
    "Meter",
    "MismatchError",
    "Note",
    "Notice",
    "Ornament",
    "OutputError",
    "Part",
    "Piece",
    "Pitch",
    "Section",
    "Syllable",
    "Tempo",
    "Tone",
    "Tremolo",
    "UsageError",
    "__version__",
    "analyze",
    "compare",
    "embed",
    "from_mido",
    "from_music21",
    "read",
    "reduce",
    "strip",
    "table",
    "to_mido",
    "to_music21",
    "train_analysis",
    "train_reduction",
    "write",
]


def __getattr__(name: str) -> object:
    if name in __all__:
        for module in ("errors", "model", "api", "interop"):
            if value := getattr(import_module(f"{__name__}.{module}"), name, None):
                return value
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
