"""MIDI as a listener hears it: with the pedal, and with beats and measures taken from the playing."""
