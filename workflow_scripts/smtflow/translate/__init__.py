"""Model folders, and translating raw text with one."""
