"""Tiny models with random weights, saved as the hub holds each family."""

import io
import json
from importlib.util import find_spec

import pytest

from support.toy_model import pairs

needs_extra = pytest.mark.skipif(
    not (find_spec("torch") and find_spec("ctranslate2")), reason="needs `make neural`"
)

TEXT = [
    *(side for pair in pairs() for side in pair),
    "translate Spanish to Dutch: X1 X2 X3 4567890 , - ABCDEFGHIJKLMNOPQRSTUVWYZ fjkqwxy",
]
_SIZES = {
    "d_model": 48, "encoder_layers": 1, "decoder_layers": 1, "encoder_attention_heads": 2,
    "decoder_attention_heads": 2, "encoder_ffn_dim": 96, "decoder_ffn_dim": 96, "dropout": 0,
    "max_position_embeddings": 512, "scale_embedding": True, "init_std": 0.1,
}  # fmt: skip


def _pieces(folder, name):
    from sentencepiece import SentencePieceProcessor, SentencePieceTrainer

    model = io.BytesIO()
    options = {"hard_vocab_limit": False, "character_coverage": 1, "minloglevel": 2}
    SentencePieceTrainer.train(
        sentence_iterator=iter(TEXT), model_writer=model, vocab_size=200, **options
    )
    (folder / name).write_bytes(model.getvalue())
    own = SentencePieceProcessor(model_proto=model.getvalue())
    return [(own.id_to_piece(at), own.get_score(at)) for at in range(3, len(own))]


def _numbered(tokens):
    return {token: number for number, token in enumerate(tokens)}


def _vocabulary(folder, tokens):
    (folder / "vocab.json").write_text(json.dumps(_numbered(tokens)))
    return str(folder / "vocab.json")


def _t5(library, folder):
    special = [("<pad>", 0.0), ("</s>", 0.0), ("<unk>", 0.0)]
    tokenizer = library.T5Tokenizer(vocab=special + _pieces(folder, "spiece.model"), extra_ids=0)
    sizes = {"d_model": 32, "d_kv": 16, "d_ff": 64, "num_layers": 1, "num_heads": 2}
    config = library.T5Config(vocab_size=len(tokenizer), decoder_start_token_id=0, **sizes)
    return tokenizer, library.T5ForConditionalGeneration(config)


def _marian(library, folder, codes=()):
    pieces = [piece for piece, _ in _pieces(folder, "source.spm")]
    tokens, spm = ["</s>", "<unk>", *codes, *pieces, "<pad>"], str(folder / "source.spm")
    tokenizer, last = (
        library.MarianTokenizer(spm, spm, _vocabulary(folder, tokens)),
        len(tokens) - 1,
    )
    numbers = {"pad_token_id": last, "decoder_start_token_id": last, "eos_token_id": 0}
    config = library.MarianConfig(vocab_size=len(tokens), **numbers, **_SIZES)
    return tokenizer, library.MarianMTModel(config)


def _multilingual_marian(library, folder):
    return _marian(library, folder, [">>afr<<", ">>nld<<"])


def _m2m_100(library, folder):
    pieces = [piece for piece, _ in _pieces(folder, "sentencepiece.bpe.model")]
    vocabulary = _vocabulary(folder, ["<s>", "<pad>", "</s>", "<unk>", *pieces])
    tokenizer = library.M2M100Tokenizer(vocabulary, str(folder / "sentencepiece.bpe.model"))
    config = library.M2M100Config(vocab_size=len(pieces) + 4 + 100 + 8, **_SIZES)
    return tokenizer, library.M2M100ForConditionalGeneration(config)


def _nllb(library, folder):
    letters = sorted(set("▁".join(TEXT)) - {" "})
    vocabulary = _numbered(["<s>", "<pad>", "</s>", "<unk>", *letters])
    tokenizer = library.NllbTokenizer(vocab=vocabulary, merges=[])
    config = library.M2M100Config(vocab_size=len(tokenizer), **_SIZES)
    return tokenizer, library.M2M100ForConditionalGeneration(config)


def _gpt2(library, folder):
    from tokenizers.pre_tokenizers import ByteLevel

    tokens = [*sorted(ByteLevel.alphabet()), "<|endoftext|>"]
    tokenizer = library.GPT2Tokenizer(vocab=_numbered(tokens), merges=[])
    sizes = {"n_embd": 32, "n_layer": 1, "n_head": 2, "initializer_range": 0.1}
    return tokenizer, library.GPT2LMHeadModel(library.GPT2Config(vocab_size=len(tokens), **sizes))


def tiny(family, folder):
    import torch
    import transformers

    torch.manual_seed(1)
    folder.mkdir(parents=True)
    for part in globals()[f"_{family}"](transformers, folder):
        part.save_pretrained(folder)
    return folder
