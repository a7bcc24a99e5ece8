"""Steps, and the declaration of each kind of step."""
