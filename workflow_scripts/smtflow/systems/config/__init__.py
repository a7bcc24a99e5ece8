"""The config of an experiment and of its systems."""
