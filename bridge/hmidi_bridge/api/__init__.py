"""The functions at the top of the package. None changes the piece that it is given."""

from .analysing import analyze, compare, train_analysis
from .files import embed, read, strip, table, write
from .job import Choices, Output
from .reducing import reduce, train_reduction

__all__ = [
    "Choices",
    "Output",
    "analyze",
    "compare",
    "embed",
    "read",
    "reduce",
    "strip",
    "table",
    "train_analysis",
    "train_reduction",
    "write",
]
