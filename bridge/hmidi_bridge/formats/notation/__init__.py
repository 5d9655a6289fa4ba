"""Notation for a piece that has no score to go into: rhythms on a grid, voices, then music21."""
