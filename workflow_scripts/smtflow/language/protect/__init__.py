"""Taking out of a line what must not be translated, and putting it back into the translation."""
