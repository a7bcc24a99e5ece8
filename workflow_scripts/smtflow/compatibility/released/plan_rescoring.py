"""Its home is that of `plan.scorers` too, which offers other names."""
