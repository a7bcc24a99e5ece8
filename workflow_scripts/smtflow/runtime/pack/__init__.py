"""Making a model small enough to hand to others."""
