"""RomanText: `m5 G: I b3 V7`. What it means is what music21 makes of it."""

from .reader import read as read
from .writer import write as write
