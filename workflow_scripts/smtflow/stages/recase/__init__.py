"""Restoring case by monotone translation from lowercased to cased text."""

from smtflow.stages.recase.recaser import Recaser

__all__ = ["Recaser"]
