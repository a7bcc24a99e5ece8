# An overlay that runs a paper's experiment on the small local corpora of the catalogue, with
# ted.yaml's sizes. It downloads nothing; docs/reproducing.md lists the files that DIR must hold.
#   snakemake --cores 2 --configfile config/PAPER.yaml config/local.yaml --config data_dir=DIR

# The experiments share their steps. So does ted.yaml, if it is run with this overlay.
work_dir: results/local

data:
  stand_ins:
    europarl-v7: [europarl]
    news-commentary-v8: [news]
    commoncrawl: [tatoeba, wmt-mix]
  monolingual: []
  # With the same sentences held out, the TED experiments clean their corpora alike.
  held_out:
    [ted-tst2010, ted-tst2013, ted-tst2011-en-de, ted-tst2012-en-de, ted-tst2013-en-de,
     tedx-tst2013]

preordering: {itg: {iterations: 45}}
lm: {prune: [], packed: false}
phrase: {search: {pop_limit: 150}}
tuning: {method: mira, iterations: 6}
rnnlm:
  {cell: gru, hidden: 128, embedding: 64, classes: 192, bptt: 16, streams: 64, epochs: 4,
   learning_rate: 0.008, dropout: 0.1, precision: int8}
rescoring: {nbest: 1000, optimiser: {method: mira}}

per_paper:
  iwslt2013-ntt-naist:
    # The pool is about a fiftieth of the paper's, and so is each selection.
    selection: {lm: ngram, counts: [20000]}
    systems:
      pbmt_100k: {selection: {counts: [2000]}}
      pbmt_500k: {selection: {counts: [10000]}}
      pbmt_2m: {selection: {counts: [40000]}}

  wmt2011-illc:
    data:
      monolingual: [news-commentary-v14-de, news-crawl-2011-de]
      stand_ins: {news-commentary-v14-de: [wmt-mix], news-crawl-2011-de: [news]}
      held_out: []
