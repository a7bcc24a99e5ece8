"""What a translator remembers and learns: matches, corrections, confidence and completion."""
