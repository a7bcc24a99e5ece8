"""Training of the synchronous grammars: Hiero, and tree-to-string."""
