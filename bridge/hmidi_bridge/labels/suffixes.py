"""What follows the root of a chord symbol, read and printed: `m7b5`, `Δ7`, `7(9-)`, `6/9`."""

import re
from functools import lru_cache

from ..model.chord import Tone, Tones, stacked
from ..model.pitch import accidental, alteration
from ..storage.patterns import deferred
from .kinds import SPECIAL_SUFFIXES, kinds, nearest_kind, without_degree

_DEGREE = r"1[0-3]|[1-9]"
_TOKEN = deferred(
    rf"""(?P<add>(?i:add)\.?\ ?(?P<add_sign>\#+|b+|[-+♮]|(?i:maj)|M|Δ)?(?P<add_degree>{_DEGREE})(?:nd|th)?)
    |(?P<omit>(?i:no|omit)\ ?(?:(?P<omit_degree>{_DEGREE})(?:rd|th)?|(?i:root)))
    |(?P<sus>(?i:sus)\.?(?:\ ?(?P<sus_degrees>24|42|[b\#]?[24]))?)
    |(?P<alt>(?i:alt)\.?)
    |(?P<major>(?i:major|maj|ma(?!dd|lt|ug))\.?|M(?![Ii])|Δ|\^|j|t)
    |(?P<minor>(?i:minor|min|mi)\.?|m)
    |(?P<half>ø|0|h(?!alf)|%|(?i:half[- ]?dim)\.?)
    |(?P<dim>(?i:dim)\.?|o)
    |(?P<aug>(?i:aug)\.?)
    |(?P<number>(?P<sign>\#+|b+|♮)?(?P<degree>{_DEGREE})(?:th)?)
    |(?P<plus>\+)|(?P<minus>-)|(?P<open>[(\[])|(?P<filler>[)\],/ ]|dom)""",
    re.VERBOSE,
)
_TENSION = r"(?:5|9|11|13)"
# In 7(5-9+) every sign follows its figure. A figure that opens the suffix is its size: 9+ is augmented.
_SIGNS_AFTER = deferred(r"(?<![-+b#])(?:(?:5|(?<=.)9|11|(?<=.)13|(?<=[(/,])[246])[-+b#])+(?![0-9])")
_SIGN_BEFORE = deferred(rf"(?<=[0-9(,/)mn])[-+](?={_TENSION})|(?<=[a-zA-Z ])[-+](?=5)|^[-+](?=5)")
_INVERSION_FIGURES = deferred(r"m?(?:6/?[45]|4/?2)")
# Ways of putting it that the tokens would take wrongly, or not at all.
_PHRASES = (
    (r"^-(?=(?i:major|minor))", ""),
    (r"(?i)seventh", "7"),
    (r"(?i)(?<=dim)inished|(?<=dom)inant", ""),
    (r"^(?i:dom)\.?$|^Mm7", "7"),
    (r"^([Mm])\1(?=7)", r"\1"),
    (r"^O(?=7|$)", "o"),
    (r"^(m?)/(?=[29]$)", r"\1add"),
    (r"(?:(?<=[79])|(?<=[79][( ]))(?:dim|o|min|m)(?=5|9|13)", "b"),
    (r"(?:(?<=[79])|(?<=[79][( ]))aug(?=9|11)", "#"),
)
_AS_ACCIDENTAL = str.maketrans("+-", "#b")
_ALTERED = (Tone(5, -1), Tone(5, 1), Tone(9, -1), Tone(9, 1))
_ADDED_SEVENTHS = {-1: "", 0: "M"}


@lru_cache(maxsize=4096)
def parse_suffix(suffix: str, minor: bool = False) -> Tones | None:
    """The tones that a suffix stands for. With `minor` the third is minor, unless the chord is augmented."""
    special = suffix.removesuffix("6").removesuffix("+").removesuffix("al")
    if special in SPECIAL_SUFFIXES:
        return next(kind.tones for kind in kinds().values() if kind.suffix == special)
    if _INVERSION_FIGURES.fullmatch(suffix):
        return None
    for pattern, plain in _PHRASES:
        suffix = re.sub(pattern, plain, suffix)
    suffix = _SIGNS_AFTER.sub(
        lambda m: re.sub(r"([0-9]+)(.)", r"\2\1", m[0]).translate(_AS_ACCIDENTAL), suffix
    )
    suffix = _SIGN_BEFORE.sub(lambda m: m[0].translate(_AS_ACCIDENTAL), suffix)
    tokens = list(_TOKEN.finditer(suffix))
    if sum(len(token[0]) for token in tokens) != len(suffix):
        return None
    reading = _SuffixReading(tokens, minor)
    return None if reading.senseless else reading.tones() or None


class _SuffixReading:
    """Sorts the tokens of a suffix into the chord's quality, its size, and changes to it."""

    def __init__(self, tokens: list[re.Match[str]], minor: bool) -> None:
        self.quality: set[str] = set()
        self.size = 0
        self.changed: list[Tone] = []
        self.added: list[Tone] = []
        self.omitted: list[int] = []
        self.senseless = False
        self.minor = minor
        previous = ""
        for token in tokens:
            name = {"plus": "aug", "minus": "minor"}.get(token.lastgroup or "", token.lastgroup or "")
            if name == "number" and previous == "omit" and not token["sign"] and token["degree"] in "35":
                name = "omit"  # (no3,5)
                self.omitted.append(int(token["degree"]))
            elif name == "number":
                self._number(token["sign"] or "", int(token["degree"]), previous)
            elif name == "add":
                self.added.append(_added_tone(token["add_sign"] or "", int(token["add_degree"])))
            elif name == "omit":
                self.omitted.append(int(token["omit_degree"] or 1))
            elif name == "sus":
                self._suspension(token["sus_degrees"] or "")
            elif name == "alt":
                self.changed += _ALTERED
                self.size = self.size or 7
            elif name != "filler":
                is_last = not token.string[token.end() :][:1].isdigit()
                self._quality("triangle" if token[0] in ("Δ", "^", "t") else name, token[0], is_last)
            previous = previous if name == "filler" else name
        if minor and "aug" not in self.quality and (self.size != 5 or self.quality - {"open"}):
            self.quality.add("minor")

    def _quality(self, name: str, text: str, is_last: bool) -> None:
        # A second minus, or a nought after a figure, means something that this grammar does not know.
        repeated = name in self.quality and name != "open"
        after_figure = bool(self.size or self.added or self.changed)
        misplaced = text in ("0", "%", "h", "t") or (text == "-" and (self.size not in (6, 7) or not is_last))
        # Dom7 is C minor in solfège, and nothing in English.
        contrary = text == "m" and "dim" in self.quality
        self.senseless |= repeated or contrary or (after_figure and misplaced)
        self.quality.add(name)

    def _suspension(self, degrees: str) -> None:
        self.omitted.append(3)
        if degrees or not self.added:
            found = re.findall(r"([b#]?)([24])", degrees or "4")
            self.added += [Tone(int(digit), alteration(sign)) for sign, digit in found]
        elif Tone(2) not in self.added:
            self.added.append(Tone(4))

    def _number(self, sign: str, degree: int, previous: str) -> None:
        is_size = degree == 7 or (previous not in ("open", "add") and degree in (5, 6, 9, 11, 13))
        if sign:
            self.changed.append(
                Tone(7, 0) if degree == 7 and sign in "#♮" else Tone(degree, alteration(sign))
            )
        elif is_size and not self.size:
            self.size = degree
        elif degree == 7 and self.size == 5:
            self.added.append(Tone(7, -1))
        elif degree == 7:
            major = self.quality & {"major", "triangle"}
            self.added.append(Tone(7, 0 if major else -1))
        elif degree in (1, 3, 8, 10, 12):
            self.senseless = True
        elif degree != 5:
            self.added.append(Tone(degree))
            if (
                degree == 4
                and previous not in ("open", "add")
                and not ("minor" in self.quality or self.minor)
            ):
                self.omitted.append(3)

    def tones(self) -> Tones:
        quality = self.quality
        flat_five = bool(quality & {"dim", "half"})
        fifth = -1 if flat_five else 1 if "aug" in quality else 0
        tones = {Tone(1), Tone(3, -1 if flat_five or "minor" in quality else 0), Tone(5, fifth)}
        implies_seventh = quality & {"half", "triangle"} or {"minor", "major"} <= quality
        size = self.size or (7 if implies_seventh else 0)
        if size == 5 and not quality - {"open"}:
            tones = without_degree(tones, 3)
        elif size == 6:
            tones.add(Tone(6))
        elif size >= 7:
            seventh = 0 if quality & {"major", "triangle"} else -2 if "dim" in quality else -1
            tones |= {Tone(7, seventh), *(Tone(degree) for degree in range(9, size + 1, 2))}
        for tone in self.changed:
            tones = without_degree(tones, tone.degree)
        tones.update(self.changed)
        for degree in self.omitted:
            tones = without_degree(tones, degree)
        return stacked((*tones, *self.added))


def _added_tone(sign: str, degree: int) -> Tone:
    signs = sign.translate(_AS_ACCIDENTAL)
    if degree != 7:
        return Tone(degree, alteration(signs))
    # A seventh with no sign is minor, so sharps count from there.
    return Tone(7, 0 if sign[:1] in ("M", "m", "Δ", "♮") else min(alteration(signs), -1) + signs.count("#"))


@lru_cache(maxsize=4096)
def suffix_for(tones: Tones) -> str:
    kind, altered, added, omitted = nearest_kind(tones)
    has_seventh = any(tone.degree == 7 for tone in kind.tones)
    taken = {tone.degree for tone in kind.tones if tone in tones or tone in omitted}
    tensions = [t for t in added if has_seventh and t.alter and t.degree > 7 and t.degree not in taken]
    changes = "".join(map(str, sorted((*altered, *tensions))))
    text = kind.suffix + (changes if kind.suffix[-1:].isdigit() or not changes else f"({changes})")
    for tone in added:
        if tone.degree == 7:
            text += f"add{_ADDED_SEVENTHS.get(tone.alter, accidental(tone.alter + (tone.alter > 0)))}7"
        elif tone not in tensions:
            text += f"add{tone}"
    return text + "".join(f"(no{tone.degree})" for tone in omitted)
