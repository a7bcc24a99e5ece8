"""Features of the decoders that have a model of their own."""
