"""From written signs to the notes that sound."""
