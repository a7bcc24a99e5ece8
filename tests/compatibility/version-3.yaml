# Makes version-3.tar.xz, as model.yaml makes the first archive: a tiny model with a compact phrase
# table, a packed language model, and a combination that has shares and a shared scorer.
experiment: compatibility
directions: [de-en]
data:
  synthetic: true
  train: demo-gold
  dev: demo-dev
  test: demo-test
  cleaning: {max_pairs: 60}
lm: {order: 3, packed: true}
phrase: {extraction: {max_length: 3}, search: {pop_limit: 20}}
tuning: {iterations: 1, nbest: 10}
rnnlm: {hidden: 8, classes: 8, streams: 4}
rescoring: {nbest: 10}
combination: {top_k: [5], fall_back: false}
systems:
  combination: {combine: [pbmt_rnnlm, hiero_rnnlm]}
