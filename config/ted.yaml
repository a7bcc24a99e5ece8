# TED talks, German-English and English-German, with every stage of NTT-NAIST's IWSLT 2013 system.
#   snakemake --cores 2 --configfile config/ted.yaml [--config data_dir=DIR]
# Without a data_dir it downloads all of Europarl, and then needs far more time and memory than
# docs/results.md reports. For one system, add: -- results/ted/de-en/pbmt/model
experiment: ted
directions: [de-en, en-de]

data:
  train: ted-train
  pool: [europarl, news, tatoeba, wmt-mix]
  dev: ted-dev2010
  test: {tst2010: ted-tst2010, tst2013: ted-tst2013}
  # A short line such as "thank you ." is learnt even if a test set has it too.
  cleaning: {held_out_min_length: 8}

selection: {counts: [20000]}
segmentation:
  source:
    de: {method: compounds}
parsing:
  de: {treebanks: [de-pcc, de-gsd, de-lit, de-hdt]}
  en: {treebanks: [en-gum]}
preordering: {itg: {iterations: 45}}
lm: {order: 6}
phrase: {search: {pop_limit: 150}}
tuning: {iterations: 6}
# For the time that it takes, a small gated network beats the paper's, which is the default.
rnnlm:
  {cell: gru, hidden: 128, embedding: 64, classes: 192, bptt: 16, streams: 64, epochs: 4,
   learning_rate: 0.008, dropout: 0.1, precision: int8}
rescoring: {nbest: 1000}
# As in the paper, always combine.
combination: {fall_back: false}

systems:
  # The same data, segmentation and language model for all, so that they differ in one thing.
  pbmt:
  hiero:
  t2s:
  f2s:
  preorder:
  preorder_itg:
  preorder_tree:
  combination: # Of f2s_rnnlm, hiero_rnnlm and preorder_rnnlm.

  # Ablations.
  combination_mbr: {like: combination, combination: {method: mbr}}
  pbmt_unsplit: {directions: [de-en], segmentation: null}
  pbmt_plain: {selection: null, segmentation: null, lm: {order: 5, corpora: train}}
