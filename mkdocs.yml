# The manual as a site. `make docs` builds it, and `mkdocs serve` shows it while you write.
site_name: smtflow
site_dir: build/site
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false, navigation_depth: 3}
plugins: [search]
markdown_extensions:
  - toc: {permalink: true}
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start: index.md
  - Tutorials:
      - Translate a catalogue: tutorial.md
      - Reproduce a paper's table: paper-tutorial.md
  - Tasks:
      - Install smtflow: installing.md
      - Pick a system: choosing.md
      - Train on your own corpus: own-corpus.md
      - Work with a small language: small-languages.md
      - Use a pretrained model: neural.md
      - Translate files: documents.md
      - Correct them in the editor: editor.md
      - Learn from corrections: learning.md
      - Fix terms and keep markup: glossaries.md
      - Serve other programs: serving.md
      - Pack a model: packing.md
      - Run experiments: experiments.md
      - Reproduce the papers: reproducing.md
      - Use a cluster or a container: clusters.md
      - Use outside programs: engines.md
      - Recover from a failure: recovery.md
  - Reference:
      - Terms: terms.md
      - Config keys: config.md
      - Corpora: data.md
      - Python API: python-api.md
      - File formats: formats.md
      - The report: report.md
      - Moses: moses.md
      - Travatar: travatar.md
      - Libraries and licences: licences.md
      - Translation quality: results.md
      - The papers' tables: paper-tables.md
      - Speed and size: performance.md
      - Architecture: architecture.md
  - Methods:
      - Departures from the papers: methods.md
      - Tokens and protected text: tokens.md
      - Data selection: selection.md
      - Splitting words: segmentation.md
      - Word alignment: alignment.md
      - Parsing: parsing.md
      - Pre-ordering: preordering.md
      - N-gram language models: language-models.md
      - Phrase-based translation: phrase-based.md
      - Hiero and trees: hiero-and-trees.md
      - Recurrent models: rnnlm.md
      - Tuning, rescoring and scoring: tuning-and-scoring.md
      - System combination: combination.md
      - Recasing: recasing.md
      - The strongest system: best.md
