"""The many ways to type one sign, brought to one."""

_SIGNS = {
    "b": "♭\U0001d12c\U0001d12d\ue260\ued60",
    "#": "♯＃\U0001d130\U0001d131\ue262\ued62",
    "bb": "\U0001d12b\ue264\ued64",
    "##": "\U0001d12a\ue263\ued63",
    "♮": "\U0001d12e\U0001d12f\ue261\ued61",
    "o": "°º˚ᵒ\U0001d1c8\ue870",
    "ø": "Ø∅⌀\U0001d1a9\ue871",
    "+": "⁺\ue872",
    "Δ": "△∆▵\ue873",
    "-": "−–—‐‑\ue874",
    "(": "\ue875",
    ")": "\ue876",
    "/": "⁄∕\ue87b\ue87c",
    " ": "\u00a0\u2009\u202f\t\r\n",
    "": "\u200b\u200e\ufeff\ufe0e\ufe0f",
}
_PLAIN = {ord(sign): plain for plain, signs in _SIGNS.items() for sign in signs}
_PLAIN |= {ord(sign): str(index % 10) for index, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉")}
_PLAIN |= {ord(raised): plain for raised, plain in zip("ᵃᵇᵈᵍⁱʲᵐⁿˢᵘᴹ⁻⁽⁾", "abdgijmnsuM-()", strict=True)}
_PLAIN |= {ord("⁰"): "o"}
_PLAIN |= {
    first + index: case(roman)
    for first, case in ((0x2160, str.upper), (0x2170, str.lower))
    for index, roman in enumerate(("I", "II", "III", "IV", "V", "VI", "VII"))
}
_PLAIN = {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)} | _PLAIN


def plain_signs(text: str) -> str:
    """`B♭⁷` becomes `Bb7`, and `vii°` becomes `viio`."""
    return text.replace("¹⁰", "10").translate(_PLAIN).strip()
