# An overlay for config/europarl.yaml, for whole_run.py. Europarl's French side is read once more,
# as a monolingual corpus, so that the run has that part of the papers' DAG too.
corpora:
  europarl-fr:
    files: {fr: large/europarl.fr}
data:
  monolingual: [europarl-fr]
