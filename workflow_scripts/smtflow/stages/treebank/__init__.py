"""Treebanks of three formats, turned into lowercased trees in our tokenisation."""
