"""Plain minimum Bayes risk has GMBR's steps, with sentence BLEU in place of a learnt loss."""

from smtflow.systems.components.combiners.gmbr import MinimumBayesRisk

COMPONENT = MinimumBayesRisk
