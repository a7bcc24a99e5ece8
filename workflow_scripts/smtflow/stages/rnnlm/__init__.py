"""The recurrent neural network language model."""
