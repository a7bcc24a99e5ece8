"""Splitting words into compound parts or subwords."""

from smtflow.stages.segment.segmenter import Segmenter

__all__ = ["Segmenter"]
