from fractions import Fraction

import pytest

from hmidi_bridge import read
from mscx import chord, fields, line, measure, meter, move, mscx, part, rest, tag, whole
from support import midi_notes, to_midi, warning_ids

TRIPLET = fields(normalNotes=2, actualNotes=3)
TIE_OUT = line("Tie", "", measures=1)
TIE_IN = tag("Spanner", tag("prev", tag("location", fields(measures=-1))), type="Tie")
CLARINET = fields(transposeDiatonic=-1, transposeChromatic=-2)


def heard(data, **choices):
    return " ".join(
        f"{start}+{length}:{key}" for start, length, key, _ in midi_notes(to_midi(data, **choices))
    )


def order(data):
    return [index + 1 for index in read(data).order]


def test_voices_gaps_dots_and_a_pickup():
    data = mscx(
        [
            measure(meter(3, 4) + chord("G4"), signs=fields(irregular=1), len="1/4"),
            measure(chord("C5", "half", fields(dots=1)), move("1/4") + chord("E4 G4") + rest("quarter")),
        ]
    )
    assert heard(data) == "0+1:67 1+3:72 2+1:64 2+1:67"
    assert [(m.number, m.meter) for m in read(data).measures] == [("0", (3, 4)), ("1", (3, 4))]


def test_tuplets_inside_tuplets_are_exact():
    inner = tag("Tuplet", TRIPLET) + chord("D4", "eighth") * 3 + "<endTuplet/>"
    outer = tag("Tuplet", TRIPLET) + chord("C4") + inner + chord("E4") + "<endTuplet/>"
    assert heard(mscx([measure(outer + chord("F4", "half"))])) == (
        "0+2/3:60 2/3+2/9:62 8/9+2/9:62 10/9+2/9:62 4/3+2/3:64 2+2:65"
    )


def test_format_2_with_tracks_ticks_and_numbered_tuplets_ties_and_lines():
    member = fields(Tuplet=1)
    first = tag("Tuplet", TRIPLET, id=1) + chord("C5", inside=member) + chord("D5", "half", member)
    first += chord("E5", "half", in_note=tag("Tie", id=2))
    first += fields(tick=960) + chord("G3", "half", fields(track=1))
    second = chord("E5", "half", in_note=tag("endSpanner", id=2))
    second += tag("Ottava", fields(subtype=0), id=3) + chord("F5", "half")
    third = tag("endSpanner", id=3) + whole("F5")
    data = mscx([tag("Measure", content) for content in (first, second, third)], version="2.06")
    assert heard(data) == "0+2/3:72 2/3+4/3:74 2+2:55 2+4:76 6+2:89 8+4:77"
    assert {note.voice for note in read(data).parts[0].notes} == {1, 2}


def test_a_tie_joins_and_laissez_vibrer_does_not():
    notes = [whole("C4", in_note=TIE_OUT), whole("C4", in_note=TIE_IN + "<LaissezVib/>"), whole("C4")]
    assert heard(mscx(map(measure, notes))) == "0+8:60 8+4:60"


def test_half_ties_reach_across_a_repeat():
    out, into = (tag("PartialTie", fields(partialSpannerDirection=way)) for way in ("outgoing", "incoming"))
    notes = chord("C4", "half", in_note=into) + chord("C4", "half", in_note=out)
    assert heard(mscx([measure(notes, signs=fields(endRepeat=2))])) == "0+2:60 2+4:60 6+2:60"


def test_grace_notes_before_and_after():
    graces = chord("B3", inside="<acciaccatura/>") + "".join(
        chord(n, inside="<grace16after/>") for n in ("E4", "D4")
    )
    piece = read(mscx([measure(graces + chord("C4", "half") + chord("F4", "half"))]))
    found = sorted((piece.quarters(n.start), n.grace or 9, n.midi) for n in piece.parts[0].notes)
    assert found == [(0, 1, 59), (0, 9, 60), (2, 1, 62), (2, 2, 64), (2, 9, 65)]


@pytest.mark.parametrize(("subtype", "key"), [("8va", 72), ("8vb", 48), ("15ma", 84), ("22mb", 24)])
def test_an_ottava_moves_its_own_staff_up_to_its_end(subtype, key):
    ottava = line("Ottava", fields(subtype=subtype), measures=1, fractions="-1/4")
    half = chord("C4", "half")
    upper = [measure(half + ottava + half), measure(chord("C4") + chord("C4") + rest("half"))]
    data = mscx(upper, [measure(whole("G2")), measure(whole("G2"))])
    assert heard(data) == f"0+2:60 0+4:43 2+2:{key} 4+1:{key} 4+4:43 5+1:60"


def test_a_tremolo_between_two_chords_shares_their_time():
    sign = tag("TremoloTwoChord", fields(subtype="c8"))
    pair = whole("C4", inside=fields(duration="1/2") + sign) + whole("G4", inside=fields(duration="1/2"))
    assert heard(mscx([measure(pair)]), as_written=True) == "0+2:60 2+2:67"
    assert heard(mscx([measure(pair)])) == " ".join(
        f"{Fraction(n, 2)}+1/2:{(60, 67)[n % 2]}" for n in range(8)
    )


def test_a_meter_of_one_staff_alone():
    local = meter(9, 8, fields(stretchN=3, stretchD=2)) + chord("C5", inside=fields(dots=1)) * 3
    data = mscx([measure(local)], [measure(meter(3, 4) + chord("C3", "half", fields(dots=1)))])
    assert (heard(data), read(data).measures[0].meter) == ("0+1:72 0+3:48 1+1:72 2+1:72", (3, 4))


def test_courtesy_signatures_and_multi_measure_rests_count_for_nothing():
    courtesy = meter(3, 4, fields(isCourtesy=1)) + tag("KeySig", fields(concertKey=3, isCourtesy=1))
    long_rest = measure(rest("measure"), signs=fields(multiMeasureRest=2), len="8/4")
    piece = read(mscx([measure(whole("C4") + courtesy), long_rest, measure(rest("measure"))]))
    assert ([m.meter for m in piece.measures], [s.sharps for s in piece.signatures]) == ([(4, 4)] * 2, [0])


@pytest.mark.parametrize(
    ("version", "signature", "style"),
    [
        ("3.02", fields(accidental=1), ""),
        ("3.02", fields(accidental=-1), tag("Style", fields(concertPitch=1))),
        ("4.20", fields(concertKey=-1, actualKey=1), ""),
    ],
)
def test_the_key_of_a_transposing_part(version, signature, style):
    data = mscx(
        [measure(tag("KeySig", signature) + whole("F4"))], parts=part(CLARINET), version=version, more=style
    )
    assert ([s.sharps for s in read(data).signatures], heard(data)) == ([-1], "0+4:65")


def test_tempo_and_dynamics():
    def tempo(speed, **more):
        return tag("Tempo", fields(tempo=speed, **more))

    soft = tag("Dynamic", fields(subtype="p", velocity=45))
    notes = tempo("1.666667") + soft + chord("C4") + tempo(3) + chord("D4", in_note=fields(velocity=101))
    notes += tempo(2, type="aTempo") + chord("E4") + tempo(2, type="tempoPrimo") + chord("F4")
    piece = read(mscx([measure(notes)]))
    assert [(piece.quarters(t.tick), t.microseconds) for t in piece.tempos] == [
        (0, 600000),
        (1, 333333),
        (3, 600000),
    ]
    assert [note.velocity for note in piece.parts[0].notes] == [45, 101, 45, 45]


def test_muted_notes_and_slashes_are_silent():
    notes = (
        chord("C4", in_note=fields(play=0)) + chord("B4", in_note=fields(head="slash")) + chord("D4", "half")
    )
    assert heard(mscx([measure(notes)])) == "2+2:62"


@pytest.mark.parametrize("link", [("", fields(linkedTo=1)), (fields(eid="a"), fields(linkedTo="a"))])
def test_linked_staves_and_nested_parts_count_once(link):
    staff = [measure(whole("E3"))]
    excerpt = tag("Score", part(), tag("Staff", *staff, id=1))
    assert heard(mscx(staff, staff, parts=part(staves=link), more=excerpt)) == "0+4:52"


def test_a_percussionist_who_changes_to_drums():
    change = tag("InstrumentChange", tag("Instrument", fields(useDrumset=1)))
    notes = midi_notes(to_midi(mscx([measure(whole("C5")), measure(change + whole("D2"))])))
    assert [(key, channel) for _, _, key, channel in notes] == [(72, 0), (38, 9)]


@pytest.mark.parametrize(("count", "sign_in"), [(1, 0), (2, 0), (4, 1)])
def test_measure_repeats(count, sign_in):
    names = ["C4", "D4", "E4", "F4"][:count]
    sign = tag("MeasureRepeat", fields(subtype=count))
    repeats = [measure(sign if index == sign_in else rest("measure")) for index in range(count)]
    notes = midi_notes(to_midi(mscx([*(measure(whole(name)) for name in names), *repeats])))
    assert [(start, key) for start, _, key, _ in notes] == [
        (Fraction(4 * index), key) for index, key in enumerate([60, 62, 64, 65][:count] * 2)
    ]


def marker(label):
    return tag("Marker", fields(label=label, text="any words"))


def jump(target, until="end", onward="", **more):
    return tag("Jump", fields(jumpTo=target, playUntil=until, continueAt=onward, **more))


END = fields(endRepeat=2)


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        (["", "<startRepeat/>", fields(endRepeat=3), ""], [1, 2, 3, 2, 3, 2, 3, 4]),
        (["", marker("fine"), jump("start", "fine")], [1, 2, 3, 1, 2]),
        (["", marker("fine"), jump("start")], [1, 2, 3, 1, 2, 3]),
        ([END, jump("start")], [1, 1, 2, 1, 2]),
        ([END, jump("start", playRepeats=1)], [1, 1, 2, 1, 1, 2]),
        (
            ["", marker("segno"), marker("coda"), jump("segno", "coda", "codab"), marker("codab")],
            [1, 2, 3, 4, 2, 3, 5],
        ),
        ([marker("x"), marker("y"), jump("x", "y", "z"), marker("z")], [1, 2, 3, 1, 2, 4]),
        ([marker("segno"), marker("varsegno"), jump("varsegno")], [1, 2, 3, 2, 3]),
        ([marker("coda"), jump("start", text="D.C. al Coda"), marker("codab")], [1, 2, 1, 3]),
        ([tag("LayoutBreak", fields(subtype="section")), "", jump("start")], [1, 2, 3, 2, 3]),
    ],
)
def test_repeats_and_jumps(signs, expected):
    assert order(mscx([measure(whole("C4"), signs=sign) for sign in signs])) == expected


def test_endings():
    first, last = (
        line("Volta", fields(endings=passes), measures=length) for passes, length in (("1, 2", 2), ("3", 1))
    )
    note = whole("C4")
    measures = [
        measure(note),
        measure(first + note),
        measure(note, signs=fields(endRepeat=3)),
        measure(last + note),
    ]
    assert order(mscx(measures)) == [1, 2, 3, 1, 2, 3, 1, 4]


def test_a_measure_with_too_many_notes_is_named():
    assert warning_ids(mscx([measure(whole("C4") + chord("D4")), measure(whole("E4"))])) == [
        "overfull-measure"
    ]


@pytest.mark.parametrize(
    ("in_note", "expected"),
    [
        (tag("Accidental", fields(subtype="accidentalQuarterToneFlatStein")), ["microtone"]),
        (fields(tuning=-50), ["microtone"]),
        (tag("Accidental", fields(subtype="accidentalNaturalSharp")) + fields(tuning=-13.7), []),
        (tag("Accidental", fields(subtype="double flat")), []),
    ],
)
def test_microtones_are_reported(in_note, expected):
    assert warning_ids(mscx([measure(whole("C4", in_note=in_note))])) == expected
