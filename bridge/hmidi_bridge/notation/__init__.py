"""How notes look: rhythms on a grid, voices and note values, then music21."""
