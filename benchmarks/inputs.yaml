# What inputs.py plans. It runs only the steps up to alignment and parsing.
experiment: bench
directions: [de-en, en-de]
tokeniser: moses
protect: false
data:
  train: ted-train
  dev: ted-dev2010
  test: {tst2010: ted-tst2010}
parsing:
  de: {treebanks: [de-pcc, de-gsd, de-lit, de-hdt]}
  en: {treebanks: [en-gum]}
systems: [f2s]
