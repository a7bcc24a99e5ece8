"""N-gram language models: estimation, interpolation, files and queries."""
