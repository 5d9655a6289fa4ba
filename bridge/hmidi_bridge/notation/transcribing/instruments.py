"""What a part's name or General MIDI program says about how it is written."""

import re
from functools import lru_cache
from typing import NamedTuple

from ...model import Part, Pitch


class Instrument(NamedTuple):
    name: str
    pattern: str = ""
    """For its names in English, Italian, German and French."""
    programs: tuple[int, ...] = ()
    clefs: str = "G2 F4"
    """The usual one first. `G2-` sounds an octave lower."""
    semitones: int = 0
    """From written to concert pitch."""
    staves: int = 1
    """2 for a keyboard; 0 for a sound that may be played like one."""


_UNKNOWN = Instrument("", staves=0)
_VOICE = Instrument("Voice", r"vo[ci]|gesang|melod|sopran|\balto?$|tenor?e?$|chant", (), "G2 G2- F4")
_INSTRUMENTS = (
    Instrument("Piano", "piano|klavier|keyb", (0, 1, 2, 3, 4, 5), staves=2),
    Instrument("Harpsichord", "harpsi|cembal|clavec", (6, 7), staves=2),
    Instrument("Organ", "org[aeu]", (16, 17, 18, 19, 20), staves=2),
    Instrument("Accordion", "accord|akkord", (21, 23), staves=2),
    Instrument("Harp", r"\b(?:harp|arpa|harfe)", (46,), staves=2),
    Instrument("Celesta", "celest", (8,), staves=2),
    Instrument("Glockenspiel", "glockensp", (9,), "G2", 24),
    Instrument("Xylophone", "xylo", (13,), "G2", 12),
    Instrument("Bass Guitar", r"bass ?g[ui]|(?:el\w*|e\W) ?bass", tuple(range(32, 40)), "F4 G2", -12),
    Instrument("Guitar", "guitar|gitar|chitar", tuple(range(24, 32)), "G2-"),
    Instrument("Contrabassoon", "[ck]ontra?.?(?:bassoo?n|fag)|controfag", (), "F4 C4", -12),
    Instrument("Bass Clarinet in B♭", "bass.?[ck]lar|clarin\\w+ bass", (), "G2", -14),
    Instrument("Double Bass", "[ck]ontr[ae]b+ass|double ?bass|string bass", (43,), "F4 C4 G2", -12),
    Instrument("Cello", "cell[oi]", (42,), "F4 C4 G2"),
    Instrument("Violin", "violin|violon|geige", (40, 110), "G2"),
    Instrument("Viola", "viol[ae]|bratsch", (41,), "C3 G2"),
    Instrument("Timpani", "timp|pauke|timbal", (47,), "F4"),
    Instrument("English Horn", "engl\\w+ ?horn|cor anglais|corno ingl", (69,), "G2", -7),
    Instrument("Trumpet in B♭", "tr[ou]mpet|tromb[ae]\\b|cornet|fl[uü]gelh", (56, 59), "G2", -2),
    Instrument("Trombone", "trombon|posaun", (57,), "F4 C4"),
    Instrument("Tuba", "tuba", (58,), "F4"),
    Instrument("Horn in F", r"h[oö]rn|\bcorn[oi]\b|\bcors?\b", (60,), "G2 F4", -7),
    Instrument("Soprano Saxophone", "sop\\w*\\W*sax", (64,), "G2", -2),
    Instrument("Alto Saxophone", "alto?\\W*sax", (65,), "G2", -9),
    Instrument("Tenor Saxophone", "ten\\w*\\W*sax", (66,), "G2", -14),
    Instrument("Baritone Saxophone", "bar\\w*\\W*sax", (67,), "G2", -21),
    Instrument("Oboe", "obo[ei]|hautbois", (68,), "G2"),
    Instrument("Bassoon", "bassoo?n|fagot", (70,), "F4 C4"),
    Instrument("Clarinet in B♭", "[ck]larin", (71,), "G2", -2),
    Instrument("Piccolo", "piccolo|ottavino", (72,), "G2", 12),
    Instrument("Flute", "fl[uûö]te|flaut", (73,), "G2"),
    Instrument("Recorder", "recorder", (74,)),
    Instrument("Strings", "strings", (44, 45, 48, 49, 50, 51), staves=0),
    Instrument("Choir", "choir|chor\\b|coro", (52, 53, 54), "G2 G2- F4", staves=0),
    _VOICE,
)
_TUNED_IN = r"(?:\b(?:in|en) |^|\()([A-H])(b|♭|s\b|es\b|.flat)?(?![\w.])"
_HIGHEST_TUNINGS = {"Trumpet in B♭": 7, "Horn in F": -1, "Clarinet in B♭": 5, "Bass Clarinet in B♭": -12}
"""Of the instruments that come in several keys, in semitones from written to concert pitch."""


def instrument_of(part: Part) -> Instrument:
    found = _named(part.name, part.program)
    is_sung = found.staves == 1 and any(note.lyrics for note in part.notes)
    return _VOICE if is_sung else found


@lru_cache(maxsize=256)
def _named(name: str, program: int) -> Instrument:
    by_name = (known for known in _INSTRUMENTS if re.search(known.pattern, name.lower()))
    by_program = (known for known in _INSTRUMENTS if program in known.programs)
    found = next(by_name, None) or next(by_program, _UNKNOWN)
    tuning = re.search(_TUNED_IN, name)
    if not (tuning and found.name in _HIGHEST_TUNINGS):
        return found
    # In German, which orchestral scores often use, B is B flat.
    pitch = Pitch.parse({"H": "B", "B": "Bb"}.get(tuning[1], tuning[1] + "b" * bool(tuning[2])))
    highest = _HIGHEST_TUNINGS[found.name]
    return found._replace(semitones=highest - (highest - pitch.pitch_class) % 12)
