"""Reranking n-best lists with the RNNLM (NTT-NAIST 3.3)."""
