# Makes int8.tar.xz, as model.yaml makes the first archive: a tiny model whose networks score in int8,
# whose phrase table holds its counts, and whose decoders search by sweeps. Name it after best.yaml.
# packed-planes.tar.xz is `smtflow pack` of that folder, with a packed Hiero table.
rnnlm: {precision: int8}
rescoring:
  scorers:
    - {kind: rnnlm, network: {reverse: true}}
    - {kind: joint, network: {precision: int8, hidden: 16, embedding: 16}}
