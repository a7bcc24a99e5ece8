# Four pairs of the AmericasNLP 2021 shared task, each on its training file alone; see
# docs/small-languages.md.
#   snakemake --cores 2 --configfile config/americasnlp2021.yaml
experiment: americasnlp2021
directions: [es-bzd, es-gn, es-hch, es-shp]

data:
  by_direction:
    es-bzd:
      train: [americasnlp-bzd-train]
      dev: americasnlp-bzd-dev
      test: {test: americasnlp-bzd-test}
    es-gn:
      train: [americasnlp-gn-train]
      dev: americasnlp-gn-dev
      test: {test: americasnlp-gn-test}
    es-hch:
      train: [americasnlp-hch-train]
      dev: americasnlp-hch-dev
      test: {test: americasnlp-hch-test}
    es-shp:
      train: [americasnlp-shp-train]
      dev: americasnlp-shp-dev
      test: {test: americasnlp-shp-test}

# These are the settings and the systems that `smtflow init` gives a small corpus.
recaser: {bilingual: true}
tuning: {metric: chrf, iterations: 6, nbest: 60}
phrase: {search: {pop_limit: 30}}
hiero: {search: {pop_limit: 30}}

systems:
  pbmt:
  hiero:
  preorder_itg: {features: [{kind: osm}], unknown_words: true}
  words: {features: [{kind: osm}, {kind: osm, classes: 50}]}
  few_links: {like: words, alignment: {heuristic: grow-diag}, unknown_words: true}
  target_subwords:
    like: few_links
    segmentation: {target: {other: {method: unigram, vocabulary_size: 2000}}}
  subwords:
    like: words
    segmentation:
      source: {other: {method: unigram, vocabulary_size: 8000}}
      target: {other: {method: unigram, vocabulary_size: 8000}}
  characters:
    segmentation: {source: {other: {method: characters, max_word_count: 1}}}
  combination:
    combine: [words, few_links, target_subwords, subwords, hiero, preorder_itg]
    combination: {method: confusion, top_k: [20], aligned: 3}
  best:
    choose:
      [pbmt, hiero, preorder_itg, words, few_links, target_subwords, subwords, characters,
       combination]
