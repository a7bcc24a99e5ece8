"""Readers and writers of the formats that more than one stage uses."""
