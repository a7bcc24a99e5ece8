# A first try on real text: 29,000 image captions, a download of 1.3 MB, and no treebank.
#   snakemake --cores 2 --configfile config/multi30k.yaml
experiment: multi30k
directions: [de-en, en-de]

data:
  train: multi30k-train
  dev: multi30k-val
  test: {test2016: multi30k-test2016}

segmentation:
  source:
    de: {method: compounds}

systems: [pbmt]
