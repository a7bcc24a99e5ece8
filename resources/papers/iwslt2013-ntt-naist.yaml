# The figures of NTT-NAIST's system paper for IWSLT 2013, as printed. smtflow/workflow/indexes/paper.py
# describes the keys.
label: NTT-NAIST
# The paper does not count its pool. POSTECH's Table 1 has the sizes of the same corpora.
pairs: 4600000

setup:
  - {what: In-domain text, key: data.train, paper: "138,499 pairs of WIT3's 2013 release"}
  - what: Pool
    key: data.pool
    paper: Europarl, News Commentary and Common Crawl, about 4.5 million pairs
    same: [[europarl-v7, news-commentary-v8, commoncrawl]]
  - {what: Further monolingual text, key: data.monolingual, paper: Common News and MultiUN}
  - what: Selected pairs
    key: selection.counts
    paper: "1,000,000"
    same: [[1000000]]
    tables: [table-1, table-2, table-3, table-4, table-6, table-7, table-8]
  - {what: Selection models, key: selection.lm, paper: RNNLMs, same: [rnnlm, null]}
  - {what: LM order, key: lm.order, paper: "6", same: [6]}
  - {what: LM probabilities rounded, key: lm.packed, paper: not stated, same: [false]}
  - what: German Web 1T model
    key: lm.web1t.de.min_word_count
    paper: 5-grams of words seen 8,192 times
    same: [8192]
    tables: [table-1, table-3, table-4, table-5, table-6, table-8]
  - what: English Web 1T model
    key: lm.web1t.en.min_word_count
    paper: 5-grams of words seen 8,192 times
    same: [8192]
    tables: [table-2, table-3, table-4, table-5, table-6, table-7, table-8]
  - what: English treebanks
    key: parsing.en.treebanks
    paper: WSJ
    same: [[wsj]]
    tables: &english [table-1, table-3, table-4, table-6, table-8]
  - what: English parser
    key: parsing.en.external.command
    paper: Egret and Berkeley
    empty: builtin
    tables: *english
  - what: German treebanks
    key: parsing.de.treebanks
    paper: TIGER
    same: [[tiger]]
    tables: &german [table-2, table-3, table-4, table-6, table-7, table-8]
  - what: German parser
    key: parsing.de.external.command
    paper: Egret and Berkeley
    empty: builtin
    tables: *german
  - {what: Aligner, key: alignment.engine, paper: not stated, same: [mgiza]}
  - {what: Decoders, key: engine, paper: Moses and Travatar, same: [moses, moses2, travatar]}
  - what: Phrase-based pop limit
    key: phrase.search.pop_limit
    paper: Moses's default search
    only: {decoder: [phrase]}
  - what: Hiero pop limit
    key: hiero.search.pop_limit
    paper: not stated; Moses's default is 1,000
    same: [1000]
    only: {decoder: [hiero]}
  - what: F2S pop limit
    key: tree.search.pop_limit
    paper: not stated; Travatar's default is 2,000
    same: [2000]
    only: {decoder: [t2s, f2s]}
  - {what: Tuning, key: tuning.method, paper: MERT, same: [mert]}
  - what: RNNLM cell
    key: rnnlm.cell
    paper: Elman
    same: [elman]
    tables: &rescored [table-1, table-2, table-3, table-4, table-8]
  - {what: RNNLM units, key: rnnlm.hidden, paper: "300", same: [300], tables: *rescored}
  - {what: RNNLM classes, key: rnnlm.classes, paper: "300", same: [300], tables: *rescored}
  - {what: RNNLM steps through time, key: rnnlm.bptt, paper: "4", same: [4], tables: *rescored}
  - {what: Tuning of the rescoring, key: rescoring.optimiser.method, paper: MERT, same: [mert], tables: *rescored}
  - what: BLEU gap at which a member counts 1/e in the combination
    key: combination.member_gap
    paper: all members count alike
    same: [null]
    tables: [table-1, table-2, table-3, table-4]
  - what: Weight of the RNNLM in the combination's loss
    key: combination.scorer_weight
    paper: none
    same: [0]
    tables: [table-1, table-2, table-3, table-4]
  - {what: Rescored lists, key: rescoring.nbest, paper: "10,000", same: [10000], tables: *rescored}
  - what: Fewest tokens of a dev or test sentence that is removed from the training text
    key: data.cleaning.held_out_min_length
    paper: no removal stated
  - what: Words that the recaser learns from
    key: recaser.max_words
    paper: no sample stated
    same: [null]
    tables: [table-1, table-2, table-4]

# The paper's German-English test set is of TEDx talks, which are much harder than TED's.
test_sets: {tst2013_de: [tedx-tst2013]}

tables:
  - name: table-1
    title: "Table 1: cased BLEU of the full English-German systems"
    stub: System
    ours: {direction: en-de, measure: bleu}
    columns:
      - {label: tst2011, ours: {test_set: tst2011}}
      - {label: tst2012, ours: {test_set: tst2012}}
      - {label: tst2013, ours: {test_set: tst2013}}
    rows:
      - {label: Combination, ours: {system: combination}, published: ["26.04", "22.86", "24.60"]}
      - {label: F2S, ours: {system: f2s_rnnlm}, published: ["26.27", "22.59", "24.34"]}
      - {label: Hiero, ours: {system: hiero_rnnlm}, published: ["24.55", "20.66", "22.80"]}
      - {label: Preorder, ours: {system: preorder_rnnlm}, published: ["25.30", "21.84", "24.08"]}
    effects: &full_systems
      - {effect: Pre-ordering, before: [Hiero], after: Preorder}
      - {effect: Combination, before: [F2S, Hiero, Preorder], after: Combination}

  - name: table-2
    title: "Table 2: cased BLEU of the full German-English systems"
    stub: System
    ours: {direction: de-en, measure: bleu}
    columns:
      - {label: tst2013, ours: {test_set: tst2013_de}}
    rows:
      - {label: Combination, ours: {system: combination}, published: ["25.83"]}
      - {label: F2S, ours: {system: f2s_rnnlm}, published: ["23.03"]}
      - {label: Hiero, ours: {system: hiero_rnnlm}, published: ["22.76"]}
      - {label: Preorder, ours: {system: preorder_rnnlm}, published: ["23.04"]}
    effects: *full_systems
    notes:
      - &tedx >-
        The paper's German-English tst2013 has 1,362 sentences, so it is most likely the TEDx set.
        The paper scores against references without disfluencies; ours come in one version only.

  - name: table-3
    title: "Table 3: how many of the combination's choices on tst2013 came from each system"
    stub: Task
    ours: {system: combination, measure: chosen}
    columns:
      - {label: F2S, ours: {of: f2s_rnnlm}}
      - {label: Hiero, ours: {of: hiero_rnnlm}}
      - {label: Preorder, ours: {of: preorder_rnnlm}}
      - {label: All}
    rows:
      - label: English-German
        ours: {direction: en-de, test_set: tst2013}
        published: ["868", "0", "125", "993"]
      - label: German-English
        ours: {direction: de-en, test_set: tst2013_de}
        published: ["304", "142", "916", "1,362"]
    notes:
      - A text that several of our systems offer counts for the one that ranks it highest.
      - *tedx

  - name: table-4
    title: "Table 4: the combination's BLEU on tst2013, with and without case"
    stub: Scoring
    ours: {system: combination}
    columns:
      - {label: en-de, ours: {direction: en-de, test_set: tst2013}}
      - {label: de-en, ours: {direction: de-en, test_set: tst2013_de}}
    rows:
      - {label: Cased, ours: {measure: bleu}, published: ["24.60", "25.83"]}
      - {label: Uncased, ours: {measure: bleu_uncased}, published: ["25.79", "26.45"]}
    effects:
      - {effect: Recasing, before: [Uncased], after: Cased}
    notes: [*tedx]

  - name: table-5
    title: "Table 5: phrase-based BLEU on tst2010 by the number of selected pairs"
    stub: Selected in the paper
    ours: {test_set: tst2010, measure: bleu_uncased}
    columns:
      - {label: Pairs, ours: {direction: de-en, measure: selected}}
      - {label: de-en, ours: {direction: de-en}}
      - {label: en-de, ours: {direction: en-de}}
    rows:
      - {label: "0", ours: {system: pbmt_0}, published: [null, "27.26", "21.53"]}
      - {label: 100k, ours: {system: pbmt_100k}, published: [null, "27.51", "21.58"]}
      - {label: 500k, ours: {system: pbmt_500k}, published: [null, "27.55", "21.73"]}
      - {label: 1M, ours: {system: pbmt_unsplit}, published: [null, "28.09", "22.11"]}
      - {label: 2M, ours: {system: pbmt_2m}, published: [null, "27.43", "21.92"]}
      - {label: all, ours: {system: pbmt_all}, published: [null, "27.44", "22.09"]}
    effects:
      - {effect: Selection, before: ["0"], after: 1M}
      - {effect: Selection, before: [all], after: 1M}
    notes:
      - >-
        The paper's system is a preliminary one. Ours is that of Table 6 without compound
        splitting, and its language model is the same in every row.
      - &uncased >-
        The paper does not say whether these scores heed case; ours do not. Both of our directions
        use the German-English release of tst2010.

  - name: table-6
    title: "Table 6: the translation methods on tst2010, trained alike"
    stub: System
    ours: {test_set: tst2010}
    columns:
      - {label: en-de BLEU, ours: {direction: en-de, measure: bleu_uncased}}
      - {label: en-de RIBES, ours: {direction: en-de, measure: ribes}}
      - {label: de-en BLEU, ours: {direction: de-en, measure: bleu_uncased}}
      - {label: de-en RIBES, ours: {direction: de-en, measure: ribes}}
    rows:
      - {label: PBMT, ours: {system: pbmt}, published: ["23.11", "80.56", "30.51", "84.68"]}
      - {label: Hiero, ours: {system: hiero}, published: ["23.33", "81.17", "30.54", "84.51"]}
      - {label: F2S, ours: {system: f2s}, published: ["24.30", "81.09", "30.37", "83.44"]}
    effects:
      - {effect: Method, before: [PBMT], after: Hiero, only: [en-de BLEU, de-en BLEU]}
      - {effect: Method, before: [PBMT], after: F2S, only: [en-de BLEU, de-en BLEU]}
    notes:
      - *uncased
      - &three_runs >-
        The paper's German-English F2S scores 30.37, 30.36 and 30.48 in Tables 6, 7 and 8, which
        we read as separate runs. Ours is one system.

  - name: table-7
    title: "Table 7: German-English BLEU on tst2010, without and with compound splitting"
    stub: System
    ours: {direction: de-en, test_set: tst2010, measure: bleu_uncased}
    rivals: row
    columns:
      - {label: Baseline, ours: {suffix: _unsplit}}
      - {label: Splitting}
    rows:
      - {label: PBMT, ours: {system: pbmt}, published: ["30.36", "30.51"]}
      - {label: Hiero, ours: {system: hiero}, published: ["30.22", "30.54"]}
      - {label: F2S, ours: {system: f2s}, published: ["29.82", "30.36"]}
    effects:
      - {effect: Splitting, before: [Baseline], after: Splitting}
    notes: [*uncased, *three_runs]

  - name: table-8
    title: "Table 8: BLEU on tst2010, without and with RNNLM rescoring"
    stub: System
    ours: {test_set: tst2010, measure: bleu_uncased}
    rivals: row
    columns:
      - {label: en-de n-gram, ours: {direction: en-de}}
      - {label: en-de RNNLM, ours: {direction: en-de, suffix: _rnnlm}}
      - {label: de-en n-gram, ours: {direction: de-en}}
      - {label: de-en RNNLM, ours: {direction: de-en, suffix: _rnnlm}}
    rows:
      - {label: PBMT, ours: {system: pbmt}, published: ["23.11", "23.81", "30.51", "31.03"]}
      - {label: Hiero, ours: {system: hiero}, published: ["23.33", "24.31", "30.54", "31.80"]}
      - {label: F2S, ours: {system: f2s}, published: ["24.30", "25.02", "30.48", "30.85"]}
    effects:
      - {effect: Rescoring, before: [en-de n-gram], after: en-de RNNLM}
      - {effect: Rescoring, before: [de-en n-gram], after: de-en RNNLM}
    notes: [*uncased, *three_runs]
