"""BPE (subword-nmt) and unigram pieces (sentencepiece), under one reversible marking.

A piece that the word continues after ends in `@@`. A last piece that really ends in `@@` and any
number of backslashes gets one more backslash, so joining restores every text.
"""

import io
import re
from collections.abc import Callable, Container, Mapping
from contextlib import redirect_stderr

from smtflow.base.errors import InputError
from smtflow.base.io.files import split_tokens

MARK = "@@"
_LOOKS_MARKED = re.compile(r"@@\\*\Z")
_CODES = re.compile(rb"#version: 0\.2\n(?:[^ \r\n]+ [^ \r\n]+\n)+")
_WORD_START = "▁"
_LONGEST_WORD = 200

WordSplitter = Callable[[str], list[str]]


def mark_pieces(word: str, pieces: list[str]) -> list[str]:
    # Both libraries take some strings (`</w>`, `▁`) for their own marks; such words stay whole.
    *first, last = pieces if "".join(pieces) == word and all(pieces) else [word]
    return [piece + MARK for piece in first] + [last + "\\" * bool(_LOOKS_MARKED.search(last))]


def join_pieces(line: str, pieces: Container[str] | None = None) -> str:
    """Undo the marking. A decoder may leave the last word unfinished; it ends there.

    Tokens that are not among `pieces` were copied from the source, and stay as they are.
    """
    text = []
    for token in split_tokens(line):
        if token == MARK or (pieces is not None and token not in pieces):
            text += [token, " "]
        elif token.endswith(MARK):
            text.append(token.removesuffix(MARK))
        else:
            text += [token[:-1] if _LOOKS_MARKED.search(token) else token, " "]
    return "".join(text).rstrip(" ")


def rare_to_characters(counts: Mapping[str, int], most: int | None, word: str) -> list[str]:
    """A letter keeps its combining marks."""
    import regex

    is_common = most is not None and counts.get(word, 0) > most
    return [word] if is_common or len(word) > _LONGEST_WORD else regex.findall(r"\X", word)


def _learnable(counts: Mapping[str, int]) -> list[tuple[str, int]]:
    return sorted(
        (word, count)
        for word, count in counts.items()
        if len(word) <= _LONGEST_WORD
        and word.isprintable()
        and _WORD_START not in word
        and "</w>" not in word
    )


def learn_bpe(counts: Mapping[str, int], merges: int) -> bytes:
    """The merges, in subword-nmt's text format."""
    from subword_nmt import learn_bpe as library

    words = [f"{word} {count}\n" for word, count in _learnable(counts) if len(word) > 1]
    codes = io.StringIO()
    if words:
        with redirect_stderr(io.StringIO()):  # Its progress bar would fill the log.
            library.learn_bpe(words, codes, merges, is_dict=True)
    return codes.getvalue().encode()


def load_bpe(codes: bytes) -> WordSplitter:
    from subword_nmt.apply_bpe import BPE

    if codes.count(b"\n") < 2:  # Only the version line: the library exits without a merge.
        return list
    if not _CODES.fullmatch(codes):  # The library would exit.
        raise ValueError("these are not merges")
    encoder = BPE(io.StringIO(codes.decode()), separator="")
    return lambda word: encoder.segment_tokens([word]) if len(word) <= _LONGEST_WORD else [word]


def learn_unigram(counts: Mapping[str, int], pieces: int) -> bytes:
    """sentencepiece's serialised model."""
    import sentencepiece

    model = io.BytesIO()
    try:
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=(f"{word}\t{count}" for word, count in _learnable(counts)),
            input_format="tsv",
            model_writer=model,
            model_type="unigram",
            vocab_size=pieces,
            hard_vocab_limit=False,
            character_coverage=1.0,
            normalization_rule_name="identity",
            num_threads=1,  # The model depends on the number of threads.
            minloglevel=2,
        )
    except (RuntimeError, ValueError) as error:
        raise InputError(
            f"unigram pieces cannot be learnt ({str(error).rpartition('] ')[2].strip()})",
            "Raise `vocabulary_size` above the number of distinct characters, or give more text.",
        ) from None
    return model.getvalue()


def load_unigram(model: bytes) -> WordSplitter:
    import sentencepiece

    processor = sentencepiece.SentencePieceProcessor()
    try:
        processor.LoadFromSerializedProto(model)
    except RuntimeError as error:
        raise ValueError(error) from None

    def split(word: str) -> list[str]:
        pieces = (piece.removeprefix(_WORD_START) for piece in processor.encode(word, out_type=str))
        return [piece for piece in pieces if piece]

    return split
