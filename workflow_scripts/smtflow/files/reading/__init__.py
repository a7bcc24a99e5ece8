"""The sentences and terms of a file, in any format that people have."""
