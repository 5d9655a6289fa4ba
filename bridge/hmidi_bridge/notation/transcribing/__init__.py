"""From notes as they were played to notes as they are written: times, spellings, hands, voices and clefs."""
