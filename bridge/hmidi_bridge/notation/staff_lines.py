"""Places on a staff, counted in steps of the scale: C0 is 0, and middle C is 28."""

_SIGN_STEPS = {"G": 32, "F": 24, "C": 28}


def clef_parts(clef: str) -> tuple[str, str]:
    """The sign and line of a clef such as `F4`. One that is not known is the treble clef."""
    if clef == "percussion":
        return clef, ""
    is_known = clef[:1] in _SIGN_STEPS and clef[1:] in ("1", "2", "3", "4", "5")
    return (clef[0], clef[1]) if is_known else ("G", "2")


def middle_line(clef: str) -> int:
    sign, line = clef_parts("" if clef == "percussion" else clef)
    return _SIGN_STEPS[sign] + 2 * (3 - int(line))
