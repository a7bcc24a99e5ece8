"""Splitting words into compound parts or subwords."""

from smtflow.segment.segmenter import Segmenter

__all__ = ["Segmenter"]
