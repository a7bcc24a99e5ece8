# A pretrained network beside our own system, and both together; see docs/neural.md.
#   make neural
#   snakemake --cores 2 --configfile config/ted-neural.yaml [--config data_dir=DIR]
experiment: ted-neural
directions: [en-de]

data:
  train: ted-train
  pool: [europarl, news, tatoeba, wmt-mix]
  dev: ted-dev2010
  test: {tst2013: ted-tst2013-en-de}
  cleaning: {held_out_min_length: 8}

lm: {order: 6}
phrase: {search: {pop_limit: 70}}
tuning: {iterations: 6}
rnnlm:
  {cell: gru, hidden: 128, embedding: 64, classes: 192, bptt: 16, streams: 64, epochs: 4,
   learning_rate: 0.008, dropout: 0.1, precision: int8}

systems:
  pretrained:
    decoder: neural
    options: &t5 {model: google-t5/t5-small, revision: df1b051c49625cf57a3d0d8d3863ed4d13564fe4}

  fine_tuned:
    decoder: neural
    options: &tuned_t5
      <<: *t5
      fine_tuning: {minutes: 12, checks: 4}

  # This is `fast` of ted-best.yaml.
  statistical:
    selection: {counts: [20000]}
    unknown_words: true
    features: [{kind: osm, classes: 200}]

  hybrid:
    combine: [pretrained, fine_tuned, statistical]
    combination: {method: confusion, top_k: [20]}
    rescore: true
    rescoring:
      nbest: 16
      scorers:
        - {kind: neural, options: *tuned_t5}
        - {kind: rnnlm}
