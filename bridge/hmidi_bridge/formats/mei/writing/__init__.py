"""The pieces of a new MEI score, as text."""
