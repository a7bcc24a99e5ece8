"""Translation memories as files: their pairs, the SQLite file that holds them, and TMX."""
