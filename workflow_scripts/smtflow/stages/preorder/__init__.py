"""Pre-ordering: putting source sentences into the word order of the target language."""
