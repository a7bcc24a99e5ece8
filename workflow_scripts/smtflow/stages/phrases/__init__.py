"""Phrase tables: extraction and scoring, and exchange with Moses."""
