"""The editor's documents, and the routes that its page calls."""
