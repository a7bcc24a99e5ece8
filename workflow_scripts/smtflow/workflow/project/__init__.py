"""A new project folder for the user's own corpus."""
