"""Threads, memory limits, locks, and the programs that users name."""
