"""The name of a key as people type it: `Am`, `A minor`, `a`, `fis-Moll`, `Si bémol majeur`, `D dorian`."""

import re
from functools import lru_cache

from ...labels.note_names import LETTER_NAME, SOLFEGE_NAME, letter_pitch, solfege_pitch
from ...model import Key
from ...model.key import MODE_STEPS
from ...storage.signs import plain_signs

_MAJOR_WORDS = "maj ma dur majeur maggiore magg mayor maior majeure groot"
_MINOR_WORDS = "m min mi moll mol mineur minore menor klein"
_MODES = {
    **{mode: mode for mode in MODE_STEPS},
    **dict.fromkeys(_MAJOR_WORDS.split(), "major"),
    **dict.fromkeys(_MINOR_WORDS.split(), "minor"),
    "natural minor": "minor",
}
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
