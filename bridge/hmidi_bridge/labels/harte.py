"""Harte's chord labels, which chord data sets and mir_eval use: `F#:min7(11)/b3`, `N`, `X`.

Every interval counts from the root's major scale, so `7` is a major seventh, and `*5` leaves a tone out.
"""

from functools import cache, lru_cache

from ..model.chord import Chord, Tone, Tones, parse_tones, stacked
from ..model.pitch import Pitch
from ..storage.patterns import deferred
from .kinds import kinds

HARTE_NO_CHORD = "N"
HARTE_UNKNOWN = "X"
# Each shorthand with our suffix for it. The last two are read, and not written: mir_eval cannot encode them.
_SHORTHANDS = """maj= min=m dim=dim aug=aug 7=7 maj7=maj7 min7=m7 dim7=dim7 hdim7=m7b5 minmaj7=mMaj7
maj6=6 min6=m6 9=9 maj9=maj9 min9=m9 sus4=sus4 sus2=sus2 11=11 min11=m11 13=13 maj13=maj13 min13=m13
5=5 1=ped aug7=aug7 maj11=maj11"""
_INTERVAL = r"(?:b{0,6}|#{1,6})(?:1[0-3]|[1-9])"
_LABEL = deferred(
    rf"(?P<root>[A-G](?:b{{0,6}}|#{{1,6}}))(?::(?=[^/])(?P<shorthand>[a-z0-9]*))?"
    rf"(?:\((?P<changes>\*?{_INTERVAL}(?:, ?\*?{_INTERVAL})*)\))?(?:/(?P<bass>{_INTERVAL}))?"
)


@cache
def _shorthands() -> dict[str, Tones]:
    by_suffix = {kind.suffix: kind.tones for kind in kinds().values()}
    return {name: by_suffix[suffix] for name, suffix in (pair.split("=") for pair in _SHORTHANDS.split())}


@lru_cache(maxsize=4096)
def parse_harte(text: str) -> Chord | None:
    """The chord, or None for `N`, `X` and text that is no Harte label."""
    match = _LABEL.fullmatch(text.strip())
    if not match:
        return None
    changes = (match["changes"] or "").replace(",", " ").split()
    name = "maj" if match["shorthand"] is None else match["shorthand"] or ("1" if changes else "")
    if name not in _shorthands():
        return None
    omitted = parse_tones(" ".join(change[1:] for change in changes if change[0] == "*"))
    added = parse_tones(" ".join(change for change in changes if change[0] != "*"))
    tones = stacked({*_shorthands()[name], *added} - set(omitted))
    root = Pitch.parse(match["root"])
    return Chord(root, tones, parse_tones(match["bass"] or "1")[0].above(root)) if tones else None


def harte_label(chord: Chord) -> str:
    """The label with the fewest changes to a shorthand. It reads back as the same chord."""

    def changes(name: str) -> list[str]:
        tones = _shorthands()[name]
        omitted = [f"*{tone}" for tone in tones if tone not in chord.tones]
        return omitted + [str(tone) for tone in chord.tones if tone not in tones]

    name = min(list(_shorthands())[:-2], key=lambda name: len(changes(name)))
    listed = ",".join(changes(name))
    bass = "" if chord.bass == chord.root else f"/{Tone.between(chord.root, chord.bass)}"
    return f"{chord.root}:{name}{listed and f'({listed})'}{bass}"
