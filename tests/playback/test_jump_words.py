"""Jumps that a score only has as text."""

from dataclasses import asdict

import pytest

from hmidi_bridge.model import Measure
from hmidi_bridge.playback.jumps import read_jump_words

CAPO, SEGNO = {"da_capo": True}, {"dal_segno": "segno"}
FINE, CODA = {"jump_until": "fine"}, {"jump_until": "coda"}
MEANINGS = {
    "D.C.": CAPO,
    "D.C.al Fine": CAPO | FINE,
    "Menuetto I da capo": CAPO,
    "M.D.C.": CAPO,
    "Scherzo D. C. senza replica, e poi la Coda": CAPO | CODA,
    "Da Capo sin' al Fine": CAPO | FINE,
    "rit.\nD.C. al Fine": CAPO | FINE,
    "D.C. al Fine (with repeats)": CAPO | FINE | {"jump_repeats": True},
    "D.C. (no repeats)": CAPO,
    "(D.S. al Coda)": SEGNO | CODA,
    "D.S. al 𝄌": SEGNO | CODA,
    "Dal \ue047 al Fine": SEGNO | FINE,
    "D.S.S. al Coda II": {"dal_segno": "segno2", "jump_leaves_at": "coda2"} | CODA,
    "To Coda \ue048": {"to_coda": "coda"},
    "To 𝄌": {"to_coda": "coda"},
    "To Coda 2": {"to_coda": "coda2"},
    "𝄌 CODA": {"coda": "coda"},
    "(Fine.)": {"fine": True},
    "Fine (2nd time)": {"fine": True},
    "Tacet on D.S.": {},
    "on D.C.": {},
    "Alla repetizione\ndal 𝄋 al 𝄌": {},
    "Da Capo fino al Segno": {},
    "D.S. only": {},
    "cresc. sin al fine": {},
    "dolce": {},
}


@pytest.mark.parametrize("words", MEANINGS)
def test_words(words):
    blank, measure = (Measure(0, 4, 1, "1") for _ in range(2))
    assert read_jump_words(measure, words) == bool(MEANINGS[words])
    assert dict(asdict(measure).items() - asdict(blank).items()) == MEANINGS[words]
