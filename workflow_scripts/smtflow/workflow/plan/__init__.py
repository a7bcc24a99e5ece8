"""Turns a config into the steps that the rules run. Nothing here reads a corpus."""
