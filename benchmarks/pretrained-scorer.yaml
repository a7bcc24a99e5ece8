# An overlay for config/ted-best.yaml: what GPT-2 adds to German-English `best`.
directions: [de-en]
systems:
  best_gpt2:
    like: best
    rescoring:
      nbest: 20
      scorers:
        - kind: rnnlm
          network: {hidden: 256, embedding: 128, learning_rate: 0.005, dropout: 0.2}
        - {kind: rnnlm, network: {reverse: true}}
        - kind: neural
          options: {model: openai-community/gpt2, revision: 607a30d783dfa663caf39e06633721c8d4cfcd7e}
