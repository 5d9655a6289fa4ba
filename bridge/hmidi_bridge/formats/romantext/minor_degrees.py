"""The headers "Sixth Minor" and "Seventh Minor", which say where `vi` and `vii` stand in a minor key."""

import re
from typing import NamedTuple

from ...errors import InputError
from ...labels.numerals import ROMANS, degree_root, relative_key, split_targets
from ...model import Key
from ...model.pitch import accidental, alteration

_ALIASES = {"courtesy": "cautionary", "raised": "sharp", "lowered": "flat"}
_RULES = ("cautionary", "quality", "sharp", "flat")
_DEGREE = re.compile(r"([#b-]{0,3})(VII?|vii?)(?![Ii])(.*)")


class MinorDegrees(NamedTuple):
    sixth: str = "cautionary"
    seventh: str = "cautionary"

    def with_header(self, is_sixth: bool, value: str) -> "MinorDegrees":
        rule = (_ALIASES | {"harmonic": "flat" if is_sixth else "sharp"}).get(value.lower(), value.lower())
        if rule not in _RULES:
            raise InputError(f"{value[:40]!r} is none of {', '.join(_RULES)} and harmonic")
        return self._replace(sixth=rule) if is_sixth else self._replace(seventh=rule)

    def restated(self, numeral: str, key: Key) -> str:
        """The numeral as it would be with no header, so that it keeps its meaning in any other file."""
        figure, targets = split_targets(numeral)
        done: tuple[str, ...] = ()
        for part in reversed((figure, *targets)):
            done = (self._signed(part, relative_key(done, key)), *done)
        return numeral if done == (figure, *targets) else "/".join(done)

    def _signed(self, text: str, key: Key) -> str:
        match = _DEGREE.fullmatch(text)
        if not match or key.mode != "minor":
            return text
        signs, roman, rest = match.groups()
        degree = ROMANS.index(roman.upper())
        rule = self.sixth if degree == 5 else self.seventh
        if rule == "cautionary":
            return text
        cased = roman.lower() if rest.startswith(("o", "ø", "/o", "0")) else roman
        is_raised = rule == "sharp" or (rule == "quality" and cased.islower())
        root = key.pitch(degree).transposed(7 * (alteration(signs.replace("-", "b")) + is_raised))
        choices = (signs, *(accidental(alter) for alter in sorted(range(-4, 5), key=abs)))
        return next(sign for sign in choices if degree_root(sign, cased, key) == root) + roman + rest
