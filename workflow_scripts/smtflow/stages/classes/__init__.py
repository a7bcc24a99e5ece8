"""Word classes learnt from plain text."""
