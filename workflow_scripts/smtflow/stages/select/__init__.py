"""Selecting the general-domain sentence pairs that resemble the in-domain corpus."""
