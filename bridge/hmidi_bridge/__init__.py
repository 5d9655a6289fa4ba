"""Move harmony between MusicXML, MEI and HarmonicMIDI."""
