"""What people call the columns of a table, in the languages of their spreadsheets."""

import re
import unicodedata
from functools import cache, lru_cache

from ...storage.patterns import deferred

# A column's role, which is also one of its names, and its other names.
_NAMES = {
    "mc": "measurecount",
    "measure": "bar m mm mn meas takt mesure mes compás compasso battuta misura maat tahti ütem ölçü "
    "такт 小節 小节 마디 startbar startmeasure frombar frommeasure barbeat measurebeat",
    "measures": "bars takte mesures compases compassos battute maten",
    "last_measure": "endbar endmeasure tobar tomeasure lastbar",
    "volta": "ending",
    "beat": "b bt count schlag zählzeit zz taktzeit pulso movimento battito tel slag doba miara isku vuruş "
    "доля 拍 박 startbeat beatinbar beatinmeasure",
    "beats": "schläge counts pulsos tiempos tempi tellen",
    "position": "pos posición posizione posição",
    "offset": "",
    "onset": "quarters quarter",
    "duration": "dur length dauer länge durée duración durata duração duur",
    "start": "starttime begin beginning from anfang beginn von début inicio inizio",
    "end": "endtime stop to until ende bis fin fine fim",
    "seconds": "second sec secs s sekunden secondes segundos secondi timestamp",
    # These name a beat in some languages, and seconds, the meter or the speed in others.
    "time": "zeit temps tiempo tempo tijd",
    "frame": "frames sample samples tick ticks ms millisecond milliseconds",
    "meter": "metre timesig timesignature ts taktart metrum metro métrica maatsoort 拍子 размер",
    "symbol": "symbols chordsymbol chordsymbols akkordsymbol cifra cifrado sigla",
    "chord": "chords chordname chordlabel changes akkord akkorde accord accords acorde acordes accordo "
    "accordi akkoord akkoorden akord akordy ackord sointu akor аккорд コード 和音 和弦 코드",
    "label": "labels harmony harmonies harmonie harmonia armonía analysis analyse annotation",
    "numeral": "numerals roman romannumeral romannumerals romannumeralanalysis rn rna degree nashville "
    "stufe stufen degré chiffrage grado grau trap stupeň stopień ступень",
    "dcml": "",
    "key": "keys tonality tonart tonalité tonalidad tonalità tonalidade tom tono ton toonsoort toonaard "
    "tónina tonacja sävellaji hangnem тональность 調 调 キー",
    "mode": "scale tongeschlecht modo",
    "root": "grundton fondamentale fundamental",
    "quality": "type chordtype chordquality kind suffix",
    "bass": "bassnote basston basse bajo basso baixo",
    "inversion": "inv umkehrung renversement inversión rivolto inversão",
    "pitches": "chordtones tones",
    "function": "funktion fonction función funzione função",
    "cadence": "kadenz cadencia cadenza",
    "cycle": "",
    "figures": "figuredbass",
    "confidence": "",
    "marks": "",
    "aside": "lyrics lyric words comment comments note notes remark remarks section part form id index "
    "row line page bpm rehearsal melody",
}
PLACES = frozenset(("mc", "measure", "measures", "position", "onset", "start", "seconds", "time", "beat"))
TEXTS = ("symbol", "chord", "numeral", "label", "dcml")
"""The columns that hold whole labels."""
CHORDS = frozenset((*TEXTS, "root", "pitches"))
_NUMBERED = deferred(r"(?<=\w)[ _.-]*(?:number|num|no|nr|n°|nummer|zahl)\.?$|^(?:n[or°]|num\w*)\.? (?:de )?")
_UNIT = deferred(r"(.*?)(?: ?[(\[](?:in )?(\w+)[)\]]|[ _](?:in )?(\w+))")


def _plain(name: str) -> str:
    """Letters and digits alone, without accents."""
    return "".join(sign for sign in unicodedata.normalize("NFKD", name.casefold()) if sign.isalnum())


@cache
def _roles() -> dict[str, str]:
    return {_plain(name): role for role, names in reversed(_NAMES.items()) for name in (role, *names.split())}


@lru_cache(maxsize=1024)
def role_of(name: str) -> str:
    """`Bar no.` is "measure" and `Onset (s)` is "start"; empty for a name that is not known."""
    name = name.lower()[:60].strip()
    if role := _roles().get(_plain(name)) or _roles().get(_plain(_NUMBERED.sub("", name))):
        return role
    parts = _UNIT.fullmatch(name)
    if not parts:
        return ""
    role, unit = _roles().get(_plain(parts[1]), ""), _plain(parts[2] or parts[3])
    unit = "frame" if unit == "ms" else _roles().get(unit, "")
    if role in ("onset", "start", "time", "position") and unit:
        return {"seconds": "seconds", "beats": "beat", "measures": "measure"}.get(unit, unit)
    if role in ("offset", "end") and unit == "seconds":
        return "end"
    if role == "duration" and unit == "measures":
        return "measures"
    return role if parts[2] or unit in ("seconds", "beats", "onset") else ""


def slot_of(name: str) -> tuple[str, int] | None:
    """For one of several columns of chords: `Beat 3` and `3` are ("beat", 3), `Chord 2` is ("chord", 2)."""
    match = re.fullmatch(r"(\D*?)[ _#]*([1-9][0-9]?)", name[:60])
    role = match and (role_of(match[1]) if match[1] else "beat")
    return (role, int(match[2])) if match and role in ("beat", "chord") else None
