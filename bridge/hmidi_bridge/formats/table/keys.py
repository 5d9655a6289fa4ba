"""The keys of a table, as people name them: `Am`, `A minor`, `a`, `fis-Moll`, `Si bémol majeur`."""

import re
from functools import lru_cache

from ...errors import InputError, Log
from ...labels.annotations import Context, read_annotation
from ...labels.dialects import decide_dialect
from ...labels.note_names import LETTER_NAME, SOLFEGE_NAME, letter_pitch, solfege_pitch
from ...labels.symbols import parse_symbol
from ...model import Chord, Key, Pitch
from ...model.key import MODE_STEPS
from ...options import Options
from ...storage.signs import plain_signs
from .row import Row
from .texts import HOLDS

_MAJOR_WORDS = "maj ma dur majeur maggiore magg mayor maior majeure groot"
_MINOR_WORDS = "m min mi moll mol mineur minore menor klein"
_MODES = {
    **{mode: mode for mode in MODE_STEPS},
    **dict.fromkeys(_MAJOR_WORDS.split(), "major"),
    **dict.fromkeys(_MINOR_WORDS.split(), "minor"),
    "natural minor": "minor",
}
_ALL_KEYS = [Key.from_signature(sharps, mode) for mode in ("major", "minor") for sharps in range(-7, 8)]
_TONICS = (re.compile(f"({SOLFEGE_NAME})(.*)"), re.compile(f"({LETTER_NAME})(.*)"))


def is_german(text: str) -> bool:
    return bool(re.match(r"(?i)h\b|hm$|[a-h](?:is|es)|[ae]s\b|.*(?:dur|moll)$", text))


@lru_cache(maxsize=512)
def parse_key(text: str, german: bool = False) -> tuple[Key, str] | None:
    """The key, and the name of its scale if that is not known. With `german`, B is B flat."""
    text = re.sub(r"(?i)^(?:key of|in) ", "", plain_signs(text)).strip("()[]:. ")
    text = re.sub(r"(?i)[- ](flat|sharp)", lambda word: word[1].lower(), text)
    unknown = None
    for pattern in _TONICS:
        match = pattern.fullmatch(text[:1] + text[1:].lower())
        if not match:
            continue
        name, rest = match[1], text[match.end(1) :]
        is_letter = pattern is _TONICS[1]
        tonic = letter_pitch(name, german or is_german(text)) if is_letter else solfege_pitch(name)
        word = rest.lstrip(" -_:")
        by_case = "minor" if name[0].islower() and is_letter else "major"
        if mode := "major" if word == "M" else _MODES.get(word.lower()) if rest else by_case:
            return Key(tonic, mode), ""
        if rest[:1] == " " and word[:1].isalpha() and len(word) > 2:
            unknown = unknown or (Key(tonic, by_case), word)
    return unknown


def row_keys(rows: list[Row], options: Options, log: Log, carry: bool) -> list[Key | None]:
    """Each row's key. In a table that was typed, a key holds until the next."""
    names = {row.cells.get("key", "") for row in rows}
    german = False
    if any(name[:1] in ("B", "b") and name[1:2] not in ("b", "#") for name in names):
        symbols = {row.cells.get(role, "") for row in rows if carry for role in ("symbol", "chord")}
        german = any(map(is_german, names)) or (carry and decide_dialect(symbols, options, Log()).german)
    keys: list[Key | None] = []
    last = None
    for row in rows:
        text = f"{row.cells.get('key', '')} {row.cells.get('mode', '')}".strip()
        if is_named := bool(row.cells.get("key")) and text not in HOLDS:
            found = parse_key(text, german)
            if not found:
                raise InputError(f"{text!r} is not a key such as G, Am, f# or D dorian", row.place)
            last, scale = found
            if scale:
                message = f"the scale {scale!r} is not known and is read as {last.mode}"
                log.warn_once("unknown-scale", message, row.place)
        numeral = row.cells.get("numeral", "")
        if ":" in numeral and not carry:
            last = read_annotation(numeral, Context(last), last or Key(Pitch(0))).context.key
        keys.append(last if is_named or carry or numeral else None)
    return keys if any(keys) or not carry else _shown_by_pairs(rows, options)


def _shown_by_pairs(rows: list[Row], options: Options) -> list[Key | None]:
    """With no key named, a chord beside its numeral shows one. A key is kept for as long as it fits."""
    pairs = [
        (
            row.cells.get("symbol") or row.cells.get("chord", ""),
            row.cells.get("numeral") or row.cells.get("label", ""),
        )
        for row in rows
    ]
    keys: list[Key | None] = [None] * len(rows)
    if not any(map(all, pairs)) or any(":" in numeral for _, numeral in pairs):
        return keys
    dialect = decide_dialect((symbol for symbol, _ in pairs), options, Log())
    fitting = {pair: _fitting_keys(parse_symbol(pair[0], dialect), pair[1]) for pair in set(pairs)}
    start, left = 0, _ALL_KEYS
    for index, pair in enumerate([*pairs, None]):
        own = (fitting[pair] or _ALL_KEYS) if pair else []
        if not (common := [key for key in left if key in own]):
            chords = [parse_symbol(symbol, dialect) for symbol, _ in pairs[start:index]]
            key = max(left, key=lambda key: sum(_at_home(chord, key) for chord in chords if chord))
            keys[start:index] = [key if left != _ALL_KEYS else None] * (index - start)
            start = index
        left = common or own
    return keys


def _fitting_keys(chord: Chord | None, numeral: str) -> list[Key]:
    read = ((key, read_annotation(numeral, Context(key), key).chord) for key in _ALL_KEYS if chord)
    return [key for key, named in read if chord and named and named.root == chord.root]


def _at_home(chord: Chord, key: Key) -> int:
    """The tonic's own third says most about the mode, and the dominant's nothing."""
    scale = {key.pitch(degree).pitch_class for degree in range(7)}
    return {0: 3, 4: 0}.get(key.degree_of(chord.root), 1) * (chord.pitch_classes <= scale)
