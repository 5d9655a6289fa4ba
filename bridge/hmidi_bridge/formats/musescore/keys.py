"""Transpositions and key signatures, which a file stores partly as the players read them."""

from bisect import bisect_right
from operator import attrgetter

from ...errors import Log
from ...model import KeySignature, Piece
from ...model.key import MODE_STEPS
from ...playback.changes import settled
from ...storage.xmlfile import Element
from .container import Score
from .parts import Instrument, read_instrument
from .playing import marks_of
from .staff_reader import StaffReader
from .values import integer, is_on, word

_CONCERT_KEYS_FROM = 410


class Player:
    """The instruments of one part. A change on any of its staves holds for all."""

    def __init__(self, first: Instrument, readers: list[StaffReader], score: Score) -> None:
        changes = sorted(marks_of(readers, "InstrumentChange"), key=attrgetter("tick"))
        self.readers, self.score = readers, score
        self.ticks = [tick for tick, _ in changes]
        self.instruments = [first, *(read_instrument(element.find("Instrument")) for _, element in changes)]

    def instrument_at(self, tick: int) -> Instrument:
        return self.instruments[bisect_right(self.ticks, tick)]

    def fifths_at(self, tick: int) -> int:
        """From the pitch that the score shows to concert pitch."""
        return 0 if self.score.concert_pitch else self.instrument_at(tick).fifths

    def key_marks(self) -> list[tuple[int, Element]]:
        marks = marks_of(self.readers[:1], "KeySig")
        return [(tick, element) for tick, element in marks if not is_on(element, "isCourtesy")]

    def signatures(self, piece: Piece, log: Log) -> list[KeySignature]:
        """At concert pitch."""
        shown_c = self.fifths_at(0) if self.score.version < _CONCERT_KEYS_FROM else 0
        found = {0: KeySignature(0, shown_c)}
        for tick, element in self.key_marks():
            mode = word(element, "mode")
            if element.find("CustDef") is not None or element.find("KeySym") is not None:
                message = "a key signature outside the circle of fifths is read as none"
                log.warn_once("unusual-key-signature", message, piece.place(tick))
            if is_on(element, "custom"):
                sharps, mode = 0, "none"
            elif element.find("concertKey") is not None:
                sharps = integer(element.find("concertKey"), -21, 21)
            else:
                sharps = integer(element.find("accidental"), -21, 21) + self.fifths_at(tick)
            sharps = sharps if abs(sharps) <= 7 else (sharps + 6) % 12 - 6
            if tick < piece.end:
                found[tick] = KeySignature(tick, sharps, mode if mode in (*MODE_STEPS, "none") else "")
        return settled(found.values())


def score_signatures(players: list[Player], piece: Piece, log: Log) -> list[KeySignature]:
    """Those of the first part that shows the key plainly: horns and timpani often show none."""

    def unfitness(player: Player) -> tuple[bool, bool]:
        is_open = any(is_on(element, "custom") for _, element in player.key_marks()[:1])
        return is_open, any(instrument.fifths for instrument in player.instruments)

    pitched = [player for player in players if player.readers and not player.instruments[0].drums]
    return min(pitched, key=unfitness).signatures(piece, log) if pitched else []
