"""Steps that only move lines and files between the stages."""
