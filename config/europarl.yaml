# NTT-NAIST's DAG at NTT-NAIST's size, on English-French: a million of Europarl's two million pairs
# are selected for the news domain. docs/results.md has its scores, time and memory.
#   snakemake --cores 2 --resources mem_mb=8000 --configfile config/europarl.yaml
experiment: europarl
directions: [en-fr]
tokeniser: moses
protect: false

data:
  train: newstest2010-fr-en
  pool: europarl-fr-en
  dev: newstest2009-fr-en
  test: {newstest2011: newstest2011-fr-en}

selection: {counts: [1000000]}
parsing:
  en: {treebanks: [en-gum]}
preordering: {itg: {iterations: 45}}
lm: {order: 6, prune: [0, 0, 1], packed: true}
phrase: {search: {pop_limit: 150}}
tuning: {iterations: 6}
rnnlm:
  {corpora: selected, max_words: 8000000, cell: gru, hidden: 128, embedding: 64, classes: 192,
   bptt: 16, streams: 64, epochs: 2, learning_rate: 0.008}
rescoring: {nbest: 300}
combination: {fall_back: false}

systems:
  pbmt:
  pbmt_random: {like: pbmt, selection: {criterion: random}}
  hiero:
  f2s:
  preorder_itg:
  combination: {combine: [f2s_rnnlm, hiero_rnnlm, preorder_itg_rnnlm]}
