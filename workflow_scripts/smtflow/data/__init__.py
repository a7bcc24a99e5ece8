"""Getting corpora: download, read, tokenise and clean."""
