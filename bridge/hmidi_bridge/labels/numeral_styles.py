"""Numerals as jazz, pop and older textbooks write them: `IIm7`, `I6` with an added sixth, `VI` for `vi`."""

import re
from functools import lru_cache

from ..model.chord import Chord, Tone
from ..model.key import Key
from ..storage.patterns import deferred
from .dialect_tables import Dialect
from .numerals import (
    DEGREE_PATTERN,
    ROMANS,
    degree_root,
    jazz_numeral,
    parse_nashville,
    parse_numeral,
    relative_key,
    split_targets,
)

_HEAD = deferred(r"([#b]*)(VII|VI|V|IV|III|II|I)(.*)", re.IGNORECASE)
_CAPITAL = deferred(r"(?<![#bIV])(VII|VI|IV|III|II|I)(?![IVt+])([oø]?)(7?)")
_BASS = deferred(rf"(.*?[^0-9/]|.*7)/({DEGREE_PATTERN}|[#b]?[1-7])")
_INVERTED = deferred(r"[oø+M]?(?:6/?[345]|4/?[23]|[a-d]$|7[a-d]$)|.*\[")


@lru_cache(maxsize=8192)
def parse_styled(text: str, key: Key, dcml: bool, dialect: Dialect) -> Chord | None:
    """`text` has plain signs."""
    if dialect.held_dash:
        text = text.removesuffix("-")
    if dialect.capitals:
        text = _CAPITAL.sub(lambda match: _as_the_scale_has_it(match, key), text)
    if dialect.major_scale and key.is_minor:
        text = re.sub(r"^b(?=III|iii)", "", text)
    if (slash := _BASS.fullmatch(text)) and _is_bass(slash[1], slash[2], dialect):
        chord, bass = parse_styled(slash[1], key, dcml, dialect), _bass(slash[2], key, dialect)
        return chord._replace(bass=bass.root) if chord and bass else None
    figure, targets = split_targets(text)
    head = _HEAD.fullmatch(figure)
    if head and dialect.jazz and not _INVERTED.match(head[3]) and (head[2].isupper() or head[2].islower()):
        chord = jazz_numeral(head[1], head[2], head[3], relative_key(targets, key))
        if chord and dialect.major_scale and not targets and Tone(3, -1) in chord.tones:
            return Chord.build(degree_root(head[1], head[2].lower(), key), chord.tones)
        if chord:
            return chord
    return parse_numeral(text, key, dcml or dialect.dcml, dialect.minor_sevenths)


def _as_the_scale_has_it(match: re.Match[str], key: Key) -> str:
    roman, quality, seventh = match.groups()
    degree = ROMANS.index(roman)
    third, fifth = (Tone.between(key.pitch(degree), key.pitch(degree + steps)).alter for steps in (2, 4))
    if not third:
        return match[0]
    return roman.lower() + (quality or ("" if not fifth else "ø" if seventh else "o")) + seventh


def _is_bass(chord: str, after: str, dialect: Dialect) -> bool:
    """After a slash stands the bass, unless the chord is one that leads somewhere."""
    if after[-1].isdigit():
        return dialect.jazz or (chord in ("I", "i") and after in ("3", "b3", "5"))
    leads = re.match(r"(?i)(?:sub)?(?:V|VII|II)(?![IV])|bII7", chord) and (chord, after) != ("V", "VII")
    return dialect.jazz and not leads


def _bass(text: str, key: Key, dialect: Dialect) -> Chord | None:
    return parse_nashville(text, key) if text[-1].isdigit() else parse_styled(text, key, False, dialect)
