"""The text of the Šukola-Ferková analyser. A row gives where its section ends, in quarters:

3:1.75: A MINOR_SEVENTH:TERZQUART(3,4):A MOLL:T (I):[T (I), II, D (V), T (I)]:piece.mid
"""

import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from ..errors import InputError, Log
from ..labels.chord_types import TYPE_NAMES, built_in_types, nearest_tones
from ..labels.numerals import ROMANS
from ..model import Chord, Key, Measure, Piece, Pitch, Section
from ..model.outline import empty_piece, guess_meter
from ..model.section import DEGREE_FUNCTIONS
from ..model.timeline import unfolded
from ..options import Options
from ..storage import limits
from ..storage.cells import cell_number
from ..storage.decoding import text_lines
from ..storage.signs import plain_signs

_NULL = "null"
_TYPES = tuple(name.upper().replace(" ", "_") for name in TYPE_NAMES)
_TRIAD_INVERSIONS = ("ROOT(5)", "SEXT(6)", "QUARTSEXT(4,6)")
_SEVENTH_INVERSIONS = ("SEPT(7)", "QUINTSEXT(5,6)", "TERZQUART(3,4)", "SECUND(2)")
_INVERSIONS = {
    name.partition("(")[0]: number
    for names in (_TRIAD_INVERSIONS, _SEVENTH_INVERSIONS)
    for number, name in enumerate(names)
}
_LETTERS = {0: "T", 3: "S", 4: "D"}
_FUNCTION = re.compile(r"(?:[TSD]\()?(VII|VI|V|IV|III|II|I)([-+#b]?)\)?([-+#b]?)")


def read(data: bytes, options: Options, log: Log) -> Piece:
    rows: list[tuple[int, Fraction, Section]] = []
    for number, line in enumerate(text_lines(data, log), 1):
        if line.strip():
            try:
                rows.append(_row(line))
                if len(rows) > 1 and rows[-1][:2] <= rows[-2][:2]:
                    raise ValueError("this section does not end after the one before it")
            except ValueError as error:
                raise InputError(str(error), f"line {number}") from None
            limits.require_at_most(rows[-1][0], limits.MEASURES, "measures", f"line {number}")
    limits.require_at_most(len(rows), limits.SECTIONS, "rows")
    piece = empty_piece(end for _, end, _ in rows)
    piece.addressing = "played"
    lengths = {measure: end for measure, end, _ in rows}
    usual = Counter(lengths.values()).most_common(1)[0][0] if rows else Fraction(4)
    for mc in range(1, max(lengths, default=1) + 1):
        length = int(lengths.get(mc, usual) * piece.resolution)
        piece.measures.append(Measure(piece.end, length, mc, str(mc)))
    guess_meter(piece)
    for mc, end, section in rows:
        origin = piece.measures[mc - 1].start
        start = max(origin, piece.sections[-1].end if piece.sections else 0)
        piece.sections.append(replace(section, start=start, end=origin + int(end * piece.resolution)))
    return piece


def _row(line: str) -> tuple[int, Fraction, Section]:
    limits.require_at_most(len(line), 4 * limits.LABEL_LENGTH, "characters in a line")
    fields = [
        "" if field.strip().lower() == _NULL else field.strip() for field in plain_signs(line).split(":")
    ]
    if len(fields) < 7:
        raise ValueError(f"a row has 8 fields with colons between them, and this has {len(fields)}")
    measure, end, chord, inversion, key, function, cycle = fields[:7]
    if not re.fullmatch("0*[1-9][0-9]{0,8}", measure) or not (quarters := cell_number(end)):
        raise ValueError(f"{measure!r} and {end!r} must be a measure from 1 and a number of quarters above 0")
    section = Section(0, 0, _chord(chord, inversion), _key(key), marks="!" * ("!" in chord))
    if function:
        degree, sign = _function(function)
        section = replace(
            section, degree=degree, function=DEGREE_FUNCTIONS[degree], marks=section.marks + sign
        )
    steps = [_function(step)[0] for step in cycle.strip("[]").split(",") if step.strip()]
    return int(measure), quarters, replace(section, cycle="-".join(_LETTERS.get(d, ROMANS[d]) for d in steps))


def _note(name: str) -> Pitch:
    return Pitch.parse(re.sub("^[Hh]", "B", name.rstrip("!")))


def _chord(text: str, inversion: str) -> Chord | None:
    if not text:
        return None
    root, *kind = text.split()
    if "_".join(kind).upper() not in _TYPES:
        raise ValueError(f"{text!r} is not a root and one of the 17 chord types")
    tones = built_in_types()[_TYPES.index("_".join(kind).upper())]
    number = _INVERSIONS.get(inversion.partition("(")[0].strip().upper() or "ROOT")
    if number is None:
        raise ValueError(f"{inversion!r} is not an inversion")
    return Chord.build(_note(root), tones, min(number, len(tones) - 1))


def _key(text: str) -> Key | None:
    if not text:
        return None
    tonic, *mode = text.split()
    if [word.upper() for word in mode] not in (["DUR"], ["MOLL"]):
        raise ValueError(f"{text!r} is not a key such as 'A MOLL' or 'Eb DUR'")
    return Key(_note(tonic), "major" if mode[0].upper() == "DUR" else "minor")


def _function(text: str) -> tuple[int, str]:
    match = _FUNCTION.fullmatch(text.replace(" ", ""))
    if not match:
        raise ValueError(f"{text!r} is not a function such as 'T (I)' or 'VI'")
    return ROMANS.index(match[1]), match[2] + match[3]


def write(piece: Piece, options: Options, log: Log) -> bytes:
    piece = unfolded(piece) if options.repeats else piece
    name = (
        re.split(r"[\\/]", piece.source)[-1].rpartition(".")[0].replace(":", " ").replace("\n", " ")
        or "piece"
    )
    lines = []
    covered = 0
    for section in piece.sections:
        fields = _fields(section, piece.place(section.start), log)
        for index in range(piece.measure_index(section.start), piece.measure_index(section.end - 1) + 1):
            measure = piece.measures[index]
            ends = (
                [(section.start, ":".join([_NULL] * 5))]
                if section.start > max(covered, measure.start)
                else []
            )
            for end, text in (*ends, (min(section.end, measure.end), fields)):
                quarters = round((end - measure.start) / piece.resolution, 10)
                lines.append(f"{index + 1}:{quarters}: {text}:{name}.mid\n")
        covered = section.end
    return "".join(lines).encode("utf-8", "replace")


def _function_name(degree: int, sign: str = "") -> str:
    return f"{_LETTERS[degree]} ({ROMANS[degree]}{sign})" if degree in _LETTERS else ROMANS[degree] + sign


def _fields(section: Section, place: str, log: Log) -> str:
    chord_text = inversion = key_text = function = cycle = _NULL
    if chord := section.chord:
        number = nearest_tones(chord.tones, built_in_types())
        written = chord._replace(tones=built_in_types()[number])
        if written.pitch_classes != chord.pitch_classes or written.inversion is None:
            log.warn_once("simplified-chord", "chords outside the 17 types are written as the nearest", place)
        chord_text = f"{chord.root}{'!' * ('!' in section.marks)} {_TYPES[number]}".replace("B#", "H#")
        inversion = (_SEVENTH_INVERSIONS if len(written.tones) > 3 else _TRIAD_INVERSIONS)[
            written.inversion or 0
        ]
    if key := section.key:
        key_text = f"{key.tonic} {'MOLL' if key.is_minor else 'DUR'}"
        if key.mode not in ("major", "minor"):
            log.warn_once("simplified-key", "modes are written as major or minor", place)
    if section.degree is not None:
        function = _function_name(section.degree, section.marks.lstrip("!"))
    degrees = {_LETTERS.get(degree, roman): degree for degree, roman in enumerate(ROMANS)}
    if steps := [degrees[step] for step in section.cycle.split("-") if step in degrees]:
        cycle = f"[{', '.join(map(_function_name, steps))}]"
    if section.symbol or section.numeral or section.cadence or section.figures:
        log.warn_once(
            "label-text-lost", "this text has no place for label text, figures or cadence names", place
        )
    return ":".join((chord_text, inversion, key_text, function, cycle))
