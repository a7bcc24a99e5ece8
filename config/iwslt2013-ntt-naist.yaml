# Tables 1-8 of NTT-NAIST's IWSLT 2013 paper, at full size; see docs/reproducing.md.
#   snakemake --cores N --configfile config/iwslt2013-ntt-naist.yaml
experiment: iwslt2013-ntt-naist
paper: iwslt2013-ntt-naist
directions: [de-en, en-de]
tokeniser: moses
protect: false
# The three papers share their downloads, their tokenised text and all steps that they agree on.
work_dir: results/papers

data:
  train: ted-train
  pool: [europarl-v7, news-commentary-v8, commoncrawl]
  monolingual:
    [news-crawl-2007-de, news-crawl-2008-de, news-crawl-2009-de, news-crawl-2010-de,
     news-crawl-2011-de, news-crawl-2012-de, news-crawl-2007-en, news-crawl-2008-en,
     news-crawl-2009-en, news-crawl-2010-en, news-crawl-2011-en, news-crawl-2012-en, multiun]
  dev: ted-dev2010
  test:
    tst2010: ted-tst2010
    tst2011: ted-tst2011-en-de
    tst2012: ted-tst2012-en-de
    tst2013: ted-tst2013-en-de
    tst2013_de: tedx-tst2013
  # The TEDx set cannot be downloaded; docs/reproducing.md says how to get it. Without it, our
  # figures are of TED talks, and stand in rows of their own.
  if_missing: {tedx-tst2013: ted-tst2013}
  # A short line such as "thank you ." is learnt even if a test set has it too.
  cleaning: {held_out_min_length: 8}

selection: {lm: rnnlm, counts: [1000000]}
segmentation:
  source:
    de: {method: compounds, max_parts: 2, fillers: [e, es, s]}
# Open treebanks stand in for TIGER and WSJ. config/licensed.yaml names those, and adds Web 1T.
parsing:
  de: {treebanks: [de-pcc, de-gsd, de-lit, de-hdt], search: {forest_size: 100}}
  en: {treebanks: [en-gum], search: {forest_size: 100}}
# The paper names no pruning; this is what its toolkit, SRILM, does by default.
lm: {order: 6, prune: [0, 0, 1], packed: true}
phrase: {extraction: {smoothing: good_turing}}
hiero: {extraction: {smoothing: good_turing}}
tree: {extraction: {compose: 6, smoothing: kneser_ney}}
tuning: {method: mert}
rnnlm: {cell: elman, hidden: 300, classes: 300, bptt: 4}
rescoring: {nbest: 10000, optimiser: {method: mert}}
combination: {fall_back: false}

systems:
  # Table 6.
  pbmt: {test_sets: [tst2010]}
  hiero: {test_sets: [tst2010]}
  f2s: {test_sets: [tst2010]}

  # Table 8, and Tables 1-4.
  pbmt_rnnlm:
  hiero_rnnlm: &rescored
    test_sets:
      de-en: [tst2010, tst2013_de]
      en-de: [tst2010, tst2011, tst2012, tst2013]
  f2s_rnnlm: *rescored
  preorder_rnnlm: &official
    test_sets:
      de-en: [tst2013_de]
      en-de: [tst2011, tst2012, tst2013]
  combination: *official

  # Table 7.
  pbmt_unsplit: {like: pbmt, segmentation: null}
  hiero_unsplit: {like: hiero, segmentation: null, directions: [de-en]}
  f2s_unsplit: {like: f2s, segmentation: null, directions: [de-en]}

  # Table 5, whose 1M is pbmt_unsplit.
  pbmt_0: {like: pbmt_unsplit, selection: null}
  pbmt_100k: {like: pbmt_unsplit, selection: {counts: [100000]}}
  pbmt_500k: {like: pbmt_unsplit, selection: {counts: [500000]}}
  pbmt_2m: {like: pbmt_unsplit, selection: {counts: [2000000]}}
  pbmt_all: {like: pbmt_unsplit, selection: {counts: [], share: 1}}
