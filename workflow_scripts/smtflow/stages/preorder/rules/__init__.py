"""Clause restructuring by rule (NTT-NAIST section 3.2): the only code that knows a language."""
