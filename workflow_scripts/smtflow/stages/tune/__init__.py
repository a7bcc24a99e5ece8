"""Tuning feature weights for BLEU or chrF."""
