"""How notes are written: transcribing/ decides what a source leaves open, and engraving/ how it looks."""
