# Tables 1-4 of ILLC-UvA's WMT 2011 paper and its official scores, at full size; see
# docs/reproducing.md.
#   snakemake --cores N --configfile config/wmt2011-illc.yaml
experiment: wmt2011-illc
paper: wmt2011-illc
directions: [en-de]
tokeniser: moses
protect: false
# The three papers share their downloads, their tokenised text and all steps that they agree on.
work_dir: results/papers

data:
  # No catalogue has the paper's Europarl 6, or its releases of the monolingual text.
  train: europarl-v7
  monolingual:
    [news-commentary-v14-de, news-crawl-2007-de, news-crawl-2008-de, news-crawl-2009-de,
     news-crawl-2010-de, news-crawl-2011-de]
  dev: newstest2009
  test: [newstest2009, newstest2010, newstest2011]
  # A short line such as "thank you ." is learnt even if a test set has it too.
  cleaning: {held_out_min_length: 8}

# GUM stands in for the Penn Treebank; config/licensed.yaml names that.
parsing:
  en: {treebanks: [en-gum]}
preordering: {realign: true, tree: {lm_order: 5}}
# The paper names no pruning; this is what its toolkit, SRILM, does by default.
lm: {order: 3, prune: [0, 0, 1], packed: true}
# The paper runs Moses in its standard setting.
phrase: {extraction: {smoothing: none}}
tuning: {method: mert}

systems:
  pbmt: {test_sets: [newstest2009, newstest2010]}
  primary: {preorder: tree, preordering: {tree: {variant: primary}}}
  secondary: {preorder: tree, preordering: {tree: {variant: secondary}}}
