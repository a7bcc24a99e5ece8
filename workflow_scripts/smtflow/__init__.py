"""Statistical machine translation, from raw parallel text to tuned systems."""
