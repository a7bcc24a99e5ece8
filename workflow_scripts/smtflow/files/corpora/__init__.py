"""Getting a corpus ready to train on: download, tokenise, check and clean."""
