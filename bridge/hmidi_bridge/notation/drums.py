"""Where General MIDI's drums stand on a percussion staff."""

from typing import NamedTuple


class Drum(NamedTuple):
    name: str
    place: str
    """As a note in the treble clef."""
    head: str = ""
    """In MusicXML's words."""


_FIRST_KEY = 35
_KIT = """
Acoustic Bass Drum,E4; Bass Drum,F4; Side Stick,C5,x; Snare,C5; Hand Clap,D5,x; Electric Snare,C5;
Low Floor Tom,G4; Closed Hi-Hat,G5,x; High Floor Tom,A4; Pedal Hi-Hat,D4,x; Low Tom,B4;
Open Hi-Hat,G5,circle-x; Low-Mid Tom,D5; High-Mid Tom,E5; Crash Cymbal,A5,x; High Tom,F5; Ride Cymbal,F5,x;
Chinese Cymbal,C6,x; Ride Bell,F5,diamond; Tambourine,D5,diamond; Splash Cymbal,C6,diamond;
Cowbell,E5,triangle; Crash Cymbal 2,B5,x; Vibraslap,A4,diamond; Ride Cymbal 2,E5,x; High Bongo,E5;
Low Bongo,D5; Muted High Conga,B4,x; Open High Conga,B4; Low Conga,A4; High Timbale,F5; Low Timbale,C5;
High Agogo,F5,triangle; Low Agogo,D5,triangle; Cabasa,A4,x; Maracas,B5,triangle; Short Whistle,B5,diamond;
Long Whistle,A5,diamond; Short Guiro,G4,x; Long Guiro,G4,diamond; Claves,C5,diamond;
High Wood Block,C5,triangle; Low Wood Block,A4,triangle; Muted Cuica,E4,x; Open Cuica,E4,diamond;
Muted Triangle,G5,triangle; Open Triangle,A5,triangle
"""
_DRUMS = dict(enumerate((Drum(*row.strip().split(",")) for row in _KIT.split(";")), _FIRST_KEY))
PLAYED_BY_FOOT = (35, 36, 44)


def drum_of(key: int) -> Drum:
    return _DRUMS.get(key) or Drum(f"Percussion {key}", "B4", "diamond")
