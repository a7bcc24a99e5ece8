"""The counts with which a new pair is aligned. native/memory has the search and the hints."""
