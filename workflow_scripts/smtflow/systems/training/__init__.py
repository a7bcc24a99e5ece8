"""The steps that get an experiment's corpora ready for training."""
