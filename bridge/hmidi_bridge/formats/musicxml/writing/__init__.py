"""The pieces of a new MusicXML score, as text."""
