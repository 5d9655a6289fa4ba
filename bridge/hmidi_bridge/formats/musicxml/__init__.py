"""MusicXML 1.0 to 4.0: partwise, timewise and compressed."""
