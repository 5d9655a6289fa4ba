"""The field of a measure's record that says when its places were played. docs/format.md specifies it."""

from ...model import Measure
from ...model.pulse_data import pulse_numbers, with_pulse_numbers
from .smf import quantity, read_quantity


def encode_pulse(measure: Measure) -> bytes:
    return b"".join(map(quantity, pulse_numbers(measure)))


def with_pulse(measure: Measure, data: bytes) -> Measure:
    numbers, position = [], 0
    while position < len(data):
        value, position = read_quantity(data, position)
        numbers.append(value)
    return with_pulse_numbers(measure, numbers)
