# The strongest system, and a fast one, from the corpora of ted.yaml; see docs/results.md.
#   snakemake --cores 2 --configfile config/ted-best.yaml [--config data_dir=DIR]
experiment: ted-best
directions: [de-en, en-de]

data:
  train: ted-train
  pool: [europarl, news, tatoeba, wmt-mix]
  dev: ted-dev2010
  test:
    tst2010: ted-tst2010
    tst2013: ted-tst2013
    tst2011_en_de: ted-tst2011-en-de
    tst2012_en_de: ted-tst2012-en-de
    tst2013_en_de: ted-tst2013-en-de

selection: {counts: [20000]}
segmentation:
  source:
    de: {method: compounds}
unknown_words: true
parsing:
  de: {treebanks: [de-pcc, de-gsd, de-lit, de-hdt]}
  en: {treebanks: [en-gum]}
lm: {order: 6}
phrase: {search: {pop_limit: 150}}
tuning: {iterations: 6}
rnnlm:
  {cell: gru, hidden: 128, embedding: 64, classes: 192, bptt: 16, streams: 64, epochs: 4,
   learning_rate: 0.008, dropout: 0.1, precision: int8}
recaser: {bilingual: true}

systems:
  # One decoder, with no parser and no rescoring.
  fast:
    features: [&class_osm {kind: osm, classes: 200}]
    phrase: {search: {pop_limit: 70}}
    test_sets: [tst2010, tst2013]

  # The members differ in word order, segmentation, alignment and data.
  forests:
    decoder: f2s
    features: [&class_lm {kind: class_lm, classes: 200, order: 6}]
    rescore: true
    rescoring: &rescoring
      nbest: 100
      optimiser: {method: mira}
      scorers:
        - &wide
          kind: rnnlm
          network: {hidden: 256, embedding: 128, learning_rate: 0.005, dropout: 0.2}
        - &leftward {kind: rnnlm, network: {reverse: true}}
        - kind: joint
          network: &joint
            {hidden: 192, embedding: 192, epochs: 3, learning_rate: 0.005, dropout: 0.15}
        - {kind: joint, network: *joint, inverse: true}
    test_sets: [tst2010]
  rules:
    preorder: rules
    features: [*class_lm, {kind: osm}, *class_osm]
    rescore: true
    rescoring: *rescoring
    test_sets: [tst2010]
  brackets:
    preorder: itg
    preordering: {realign: false, itg: {iterations: 45}}
    selection: {counts: [], share: 1}
    segmentation:
      source:
        de: {method: compounds, max_parts: 3, max_word_count: null}
    alignment: {heuristic: grow-diag}
    features: [*class_osm, *class_lm]
    rescore: true
    rescoring: *rescoring
    test_sets: [tst2010]

  best:
    combine: [forests, rules, brackets]
    combination: {method: confusion}
    rescore: true
    rescoring:
      nbest: 100
      optimiser: {method: mira}
      scorers: [*wide, *leftward]
    test_sets:
      de-en: [tst2010, tst2013]
      en-de: [tst2010, tst2011_en_de, tst2012_en_de, tst2013_en_de]
