"""Tokenisers, and the rules of case and typography that they follow."""
