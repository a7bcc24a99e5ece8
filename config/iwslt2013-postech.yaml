# Tables 1-2 of POSTECH's IWSLT 2013 paper and its decoding times, at full size; see
# docs/reproducing.md.
#   snakemake --cores N --configfile config/iwslt2013-postech.yaml
experiment: iwslt2013-postech
paper: iwslt2013-postech
directions: [de-en, en-de]
tokeniser: moses
protect: false
# The three papers share their downloads, their tokenised text and all steps that they agree on.
work_dir: results/papers

data:
  # TED comes last, since pre-ordering is validated and scored on the last pairs.
  train: [europarl-v7, news-commentary-v8, commoncrawl, ted-train]
  monolingual:
    [news-commentary-v14-de, news-crawl-2007-de, news-crawl-2008-de, news-crawl-2009-de,
     news-crawl-2010-de, news-crawl-2011-de, news-crawl-2012-de,
     news-commentary-v14-en, news-crawl-2007-en, news-crawl-2008-en, news-crawl-2009-en,
     news-crawl-2010-en, news-crawl-2011-en, news-crawl-2012-en]
  dev: ted-dev2010
  test:
    tst2011: ted-tst2011-en-de
    tst2012: ted-tst2012-en-de
    tst2013: ted-tst2013-en-de
    tst2013_de: tedx-tst2013
  # The TEDx set cannot be downloaded; docs/reproducing.md says how to get it. Without it, our
  # figures are of TED talks, and stand in rows of their own.
  if_missing: {tedx-tst2013: ted-tst2013}
  # A short line such as "thank you ." is learnt even if a test set has it too.
  cleaning: {held_out_min_length: 8}
  held_out: [ted-tst2010] # As for NTT-NAIST, so that the two share their cleaned text.

alignment: {heuristic: grow-diag-final-and}
preordering: {itg: {iterations: 100, instances: 10000}}
# The paper describes neither its language models nor its tuning. MERT is Moses's default.
lm: {order: 5, prune: [0, 0, 1], packed: true}
tuning: {method: mert}

systems:
  hiero: {directions: [en-de], test_sets: [tst2011, tst2012, tst2013]} # ED2
  preorder_itg:
    test_sets:
      de-en: [tst2013_de] # DE1
      en-de: [tst2011, tst2012, tst2013] # ED1
