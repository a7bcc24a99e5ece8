"""Adapters that run Moses, Travatar and MGIZA in place of the builtin engines."""
