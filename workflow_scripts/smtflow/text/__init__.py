"""The text layer: all reading and writing of text goes through here."""
