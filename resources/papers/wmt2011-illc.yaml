# The figures of ILLC-UvA's system paper for WMT 2011 (Khalilov and Sima'an), as printed.
# smtflow/workflow/indexes/paper.py describes the keys.
label: ILLC-UvA
pairs: 1700000

setup:
  - what: Parallel text
    key: data.train
    paper: Europarl 6, 1.7 million pairs
    tables: [table-1, table-3, table-4, official]
  - what: Further monolingual text
    key: data.monolingual
    paper: WMT 2011's News Commentary and News Crawl, with duplicates
    tables: [table-2, table-3, official]
  - {what: Treebanks, key: parsing.en.treebanks, paper: Penn Treebank, same: [[wsj]]}
  - {what: Parser, key: parsing.en.external.command, paper: Stanford, empty: builtin}
  - {what: Aligner, key: alignment.engine, paper: GIZA++, same: [mgiza]}
  - {what: Most sentences for MaxEnt, key: preordering.tree.sentences, paper: no limit stated}
  - {what: LM order, key: lm.order, paper: "3", same: [3], tables: &scores [table-3, official]}
  - what: LM pruning
    key: lm.prune
    paper: not stated; SRILM drops trigrams that occur once
    same: [[0, 0, 1]]
    tables: *scores
  - {what: LM probabilities rounded, key: lm.packed, paper: not stated, same: [false], tables: *scores}
  - {what: Decoder, key: engine, paper: Moses, same: [moses, moses2], tables: *scores}
  - {what: Pop limit, key: phrase.search.pop_limit, paper: Moses's default search, tables: *scores}
  - {what: Tuning, key: tuning.method, paper: MERT, same: [mert], tables: *scores}
  - what: Fewest tokens of a dev or test sentence that is removed from the training text
    key: data.cleaning.held_out_min_length
    paper: no removal stated
    tables: *scores

tables:
  - name: table-1
    title: "Table 1: the parallel text"
    stub: Data
    columns: &sizes
      - {label: Sentences, ours: {measure: sentences}}
      - {label: Words, ours: {measure: words}}
      - {label: Vocabulary, ours: {measure: vocabulary}}
      - {label: Mean length, ours: {measure: mean_length, digits: 1}}
    rows:
      - label: Training, English
        ours: {part: train, language: en}
        published: [1.7M, 46.0M, 121.3K, "27.0"]
      - label: Training, German
        ours: {part: train, language: de}
        published: [1.7M, 43.7M, 368.5K, "25.7"]
      - label: Dev, English
        ours: {part: dev, language: en}
        published: [2.5K, 57.6K, 13.2K, "22.8"]
      - label: Internal test, English
        ours: {test_set: newstest2010, language: en}
        published: [2.5K, 53.2K, 15.9K, "21.4"]
      - label: Official test, English
        ours: {test_set: newstest2011, language: en}
        published: [3.0K, 74.8K, 11.1K, "24.9"]
    notes:
      - &tokens Ours count lowercased tokens, before cleaning.
      - The paper's dev figures are those of newstest2009 as it stands, split at spaces only.

  - name: table-2
    title: "Table 2: the monolingual German text"
    stub: Data
    ours: {part: monolingual, language: de}
    columns: *sizes
    rows:
      - label: News Commentary
        ours: {corpora: [news-commentary-v14-de]}
        published: [161.8M, 3.9G, 136.7M, "23.9"]
      - label: News Crawl
        ours:
          corpora:
            [news-crawl-2007-de, news-crawl-2008-de, news-crawl-2009-de, news-crawl-2010-de,
             news-crawl-2011-de]
        published: [45.3M, 799.4M, 3.0M, "17.7"]
    notes:
      - >-
        The paper's News Commentary figures are far beyond what that corpus holds, and are quoted
        as printed. From its size, we take its News Crawl of 2011 to hold all years up to then.
      - *tokens

  - name: table-3
    title: "Table 3: internal results, English-German"
    stub: System
    columns:
      - {label: Dev BLEU, ours: {test_set: newstest2009, measure: bleu_uncased}}
      - {label: Test BLEU, ours: {test_set: newstest2010, measure: bleu_uncased}}
      - {label: Test NIST, ours: {test_set: newstest2010, measure: nist}}
    ours: {direction: en-de}
    rows:
      - {label: Baseline, ours: {system: pbmt}, published: ["11.03", "9.78", "3.78"]}
      - {label: Primary, ours: {system: primary}, published: ["11.07", "10.00", "3.79"]}
      - {label: Secondary, ours: {system: secondary}, published: ["10.92", "9.91", "3.78"]}
    effects:
      - {effect: Pre-ordering, before: [Baseline], after: Primary, only: [Test BLEU]}
      - {effect: Pre-ordering, before: [Baseline], after: Secondary, only: [Test BLEU]}
      - {effect: Separate models, before: [Secondary], after: Primary, only: [Test BLEU]}
    notes:
      - The paper does not say whether these scores heed case; ours do not.

  - name: table-4
    title: "Table 4: the primary system's reorderings of the training text"
    stub: Category
    ours: {direction: en-de, system: primary, measure: applications}
    columns:
      - {label: Applications}
    rows:
      - {label: NP, ours: {of: NP}, published: ["497,186"]}
      - {label: SBAR(Q), ours: {of: SBAR(Q)}, published: ["106,243"]}
      - {label: SENT, ours: {of: SENT}, published: ["221,568"]}
    notes:
      - Our transducer moves a node only above a threshold that is tuned on held-out pairs.

  - name: official
    title: "section 5.4: official results, English-German"
    stub: System
    ours: {direction: en-de, test_set: newstest2011, measure: bleu_uncased}
    columns:
      - {label: Uncased BLEU}
    rows:
      - {label: Primary, ours: {system: primary}, published: ["12.6"]}
      - {label: Secondary, ours: {system: secondary}, published: ["11.2"]}
    effects:
      - {effect: Separate models, before: [Secondary], after: Primary}
