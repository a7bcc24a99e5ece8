# The figures of POSTECH's system paper for IWSLT 2013, as printed. smtflow/workflow/indexes/paper.py
# describes the keys.
label: POSTECH
pairs: 4700000

setup:
  - {what: Parallel text, key: data.train, paper: "4,694,960 pairs, 138,499 of them WIT3's"}
  - what: Further monolingual text
    key: data.monolingual
    paper: 54,970,271 German and 68,828,228 English sentences
  - {what: Aligner, key: alignment.engine, paper: MGIZA++, same: [mgiza]}
  - {what: ITG iterations, key: preordering.itg.iterations, paper: "100", same: [100]}
  - {what: Pairs in each, key: preordering.itg.instances, paper: "10,000", same: [10000]}
  - what: Pairs that those are drawn from
    key: preordering.max_pairs
    paper: about 3.5 million
  - what: Longest sentence that the ITG parser learns from
    key: preordering.itg.max_training_length
    paper: no limit stated
  - what: Longest sentence that it parses in one piece
    key: preordering.itg.max_length
    paper: no limit stated
  - {what: LM order, key: lm.order, paper: not stated}
  - {what: LM probabilities rounded, key: lm.packed, paper: not stated, same: [false]}
  - {what: Decoders, key: engine, paper: Moses, same: [moses, moses2]}
  - {what: Phrase-based pop limit, key: phrase.search.pop_limit, paper: not stated}
  - what: Hiero pop limit
    key: hiero.search.pop_limit
    paper: not stated; Moses's default is 1,000
    same: [1000]
    only: {decoder: [hiero]}
  - {what: Tuning, key: tuning.method, paper: not stated}
  - what: Fewest tokens of a dev or test sentence that is removed from the training text
    key: data.cleaning.held_out_min_length
    paper: no removal stated
  - what: Words that the recaser learns from
    key: recaser.max_words
    paper: no sample stated
    same: [null]
    tables: [table-2]

# The paper's German-English test set is of TEDx talks, which are much harder than TED's.
test_sets: {tst2013_de: [tedx-tst2013]}

tables:
  - name: table-1
    title: "Table 1: sentences in each corpus"
    stub: Source
    ours: {measure: sentences}
    columns:
      - {label: Parallel, ours: {part: train}}
      - {label: German, ours: {part: monolingual, language: de}}
      - {label: English, ours: {part: monolingual, language: en}}
    rows:
      - {label: WIT3, ours: {corpora: [ted-train]}, published: ["138,499", "146,206", "158,641"]}
      - {label: Newswire, ours: {corpora: []}, published: ["58,908", not used, not used]}
      - label: Europarl
        ours: {corpora: [europarl-v7]}
        published: ["2,399,123", not used, not used]
      - label: Common Crawl
        ours: {corpora: [commoncrawl]}
        published: ["1,920,209", not used, not used]
      - label: News Commentary
        ours: {corpora: [news-commentary-v8, news-commentary-v14-de, news-commentary-v14-en]}
        published: ["178,221", "204,276", "247,966"]
      - label: News Crawl 2007
        ours: {corpora: [news-crawl-2007-de, news-crawl-2007-en]}
        published: ["0", "1,965,298", "3,782,548"]
      - label: News Crawl 2008
        ours: {corpora: [news-crawl-2008-de, news-crawl-2008-en]}
        published: ["0", "6,690,332", "12,954,477"]
      - label: News Crawl 2009
        ours: {corpora: [news-crawl-2009-de, news-crawl-2009-en]}
        published: ["0", "6,352,613", "14,680,024"]
      - label: News Crawl 2010
        ours: {corpora: [news-crawl-2010-de, news-crawl-2010-en]}
        published: ["0", "2,899,914", "6,797,225"]
      - label: News Crawl 2011
        ours: {corpora: [news-crawl-2011-de, news-crawl-2011-en]}
        published: ["0", "16,037,788", "15,437,674"]
      - label: News Crawl 2012
        ours: {corpora: [news-crawl-2012-de, news-crawl-2012-en]}
        published: ["0", "20,673,844", "14,869,673"]
      - {label: Total, published: ["4,694,960", "54,970,271", "68,828,228"]}
    notes:
      - The paper's figures for Europarl and Common Crawl are probably swapped.
      - >-
        Ours are lines as read, before cleaning. Our language models also learn from the target
        side of every parallel corpus.

  - name: table-2
    title: "Table 2: scores of pre-ordering (DE1, ED1) and of Hiero (ED2)"
    stub: Run
    ours: {direction: en-de, system: preorder_itg, scale: 0.01, digits: 4}
    columns:
      - {label: Cased BLEU, ours: {measure: bleu}}
      - {label: Cased TER, ours: {measure: ter_normalised_cased}}
      - {label: Uncased BLEU, ours: {measure: bleu_uncased}}
      - {label: Uncased TER, ours: {measure: ter_normalised}}
    rows:
      - label: DE1 tst2013*
        ours: {measure: null}
        published: ["0.2126", "0.6760", "0.2174", "0.6671"]
      - label: DE1 tst2013
        ours: {direction: de-en, test_set: tst2013_de}
        published: ["0.2117", "0.6890", "0.2165", "0.6804"]
      - label: ED1 tst2011
        ours: {test_set: tst2011}
        published: ["0.2348", "0.5370", "0.2406", "0.5289"]
      - label: ED1 tst2012
        ours: {test_set: tst2012}
        published: ["0.2043", "0.5913", "0.2102", "0.5805"]
      - label: ED1 tst2013
        ours: {test_set: tst2013}
        published: ["0.2243", "0.5757", "0.2300", "0.5657"]
      - label: ED2 tst2011
        ours: {system: hiero, test_set: tst2011}
        published: ["0.2370", "0.5337", "0.2432", "0.5256"]
      - label: ED2 tst2012
        ours: {system: hiero, test_set: tst2012}
        published: ["0.2036", "0.5892", "0.2105", "0.5780"]
      - label: ED2 tst2013
        ours: {system: hiero, test_set: tst2013}
        published: ["0.2237", "0.5764", "0.2296", "0.5665"]
    effects:
      - {effect: Pre-ordering, before: [ED2 tst2011], after: ED1 tst2011, only: [Cased BLEU]}
      - {effect: Pre-ordering, before: [ED2 tst2012], after: ED1 tst2012, only: [Cased BLEU]}
      - {effect: Pre-ordering, before: [ED2 tst2013], after: ED1 tst2013, only: [Cased BLEU]}
    notes:
      - The paper claims that ED1 and ED2 are comparable, not that one is better.
      - >-
        The starred row is scored against references with disfluencies; ours come in one version
        only. The paper's German-English tst2013 is most likely the TEDx set.
      - Our TER has punctuation split off, as the campaign's had (sacrebleu's `normalized`).

  - name: decoding-time
    title: "section 3: time to decode the three English-German test sets"
    stub: Run
    ours: {direction: en-de}
    columns:
      - {label: Seconds, ours: {measure: seconds, digits: 1}}
      - {label: CPU seconds, ours: {measure: cpu_seconds, digits: 1}}
      - {label: Share of ED2's time, ours: {measure: cpu_seconds, relative_to: hiero}}
    rows:
      - {label: ED1, ours: {system: preorder_itg}, published: [null, null, almost 0.5]}
      - {label: ED2, ours: {system: hiero}, published: [null, null, "1"]}
    effects:
      - {effect: Decoding time, before: [ED2], after: ED1}
    notes:
      - >-
        The paper gives the share in words, and leaves out the time of reordering, as we do. Our
        share is of CPU time, since the run's other jobs inflate the seconds.
      - >-
        Times are summed over the decoding jobs. The builtin Hiero decoder extracts its rules as
        it goes, and that is included.
