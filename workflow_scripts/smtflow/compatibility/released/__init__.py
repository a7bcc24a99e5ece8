"""One adapter for each released module that has lost or changed a name, called by its old path."""
