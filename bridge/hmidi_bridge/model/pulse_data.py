"""A measure's pulse as whole numbers, as MIDI and JSON hold it.

They are the parts of a quarter, the parts of `pulse_lead`, and then for each moment its ticks and its
parts, both counted from the moment before.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise
from math import lcm

from ..errors import InputError
from .measure import Measure, Moment, fault_of_pulse
from .plain_data import Data, Fields

_LARGEST = 2**28 - 1


def pulse_numbers(measure: Measure) -> list[int]:
    parts = lcm(measure.pulse_lead.denominator, *(moment.quarters.denominator for moment in measure.pulse))
    numbers = [parts, int(measure.pulse_lead * parts)]
    for last, moment in pairwise([Moment(0, Fraction()), *measure.pulse]):
        numbers += (moment.ticks - last.ticks, int((moment.quarters - last.quarters) * parts))
    return numbers


def with_pulse_numbers(measure: Measure, numbers: list[int]) -> Measure:
    if len(numbers) < 6 or len(numbers) % 2 or not numbers[0]:
        raise InputError(f"the pulse of measure {measure.number} is incomplete")
    moments = zip(accumulate(numbers[2::2]), accumulate(numbers[3::2]), strict=True)
    pulse = tuple(Moment(ticks, Fraction(parts, numbers[0])) for ticks, parts in moments)
    measure = replace(measure, pulse=pulse, pulse_lead=Fraction(numbers[1], numbers[0]))
    if fault := fault_of_pulse(measure):
        raise InputError(f"{fault}, and that of measure {measure.number} has not")
    return measure


def pulse_to_data(measure: Measure) -> Data:
    return {"pulse": pulse_numbers(measure)} if measure.pulse else {}


def with_pulse_from(measure: Measure, data: Fields) -> Measure:
    return with_pulse_numbers(measure, data.numbers("pulse", 0, _LARGEST)) if "pulse" in data else measure
