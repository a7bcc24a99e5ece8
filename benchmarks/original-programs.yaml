# NTT-NAIST's three members and their combination, on 30,000 German-English TED pairs. Run it once
# as it is, and once more with the overlay and your `engines`; docs/engines.md has the results.
#   python benchmarks/whole_run.py --cores 2 --configfile benchmarks/original-programs.yaml \
#       [config/original-programs.yaml engines.yaml] --config data_dir=DIR
experiment: ntt-naist-30k
directions: [de-en]
tokeniser: moses
protect: false

data:
  train: ted-train
  # Only the recaser learns from it, since the TED text has no case.
  monolingual: [news]
  dev: ted-dev2010
  test: {tst2010: ted-tst2010}
  cleaning: {max_pairs: 30000, held_out_min_length: 8}

segmentation:
  source:
    de: {method: compounds, max_parts: 2, fillers: [e, es, s]}
parsing:
  de: {treebanks: [de-pcc, de-gsd, de-lit, de-hdt]}
lm: {order: 6, prune: [0, 0, 1], packed: true, corpora: train}
phrase: {search: {pop_limit: 150}}
tuning: {method: mert, iterations: 5}
rnnlm:
  {cell: gru, hidden: 128, embedding: 64, classes: 192, bptt: 16, streams: 64, epochs: 4,
   learning_rate: 0.008, dropout: 0.1, precision: int8}
rescoring: {nbest: 100}
combination: {fall_back: false}

systems: [combination]
