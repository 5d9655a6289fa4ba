"""Standard MIDI Files and HarmonicMIDI. docs/format.md specifies the events."""
