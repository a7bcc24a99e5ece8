"""People's files, in and out: downloads, corpora and documents."""
