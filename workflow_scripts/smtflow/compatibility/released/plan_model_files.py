"""Its home is that of `pack.parts` too, which offers other names."""
