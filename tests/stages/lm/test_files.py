import lzma
import random

import numpy as np
import pytest

from smtflow.base.errors import InputError
from smtflow.stages.lm.files import read_ngrams, write_ngrams
from smtflow.stages.lm.model import LanguageModel
from support.ngrams import random_sentences

# With a preamble, padded counts, spaces for tabs, no <unk>, and no bigram "a b".
FOREIGN = """made by another toolkit

\\data\\
ngram  1=   4
ngram 2=2
ngram 3=1

\\1-grams:
-0.7 </s>
-99 <s> -0.5
-0.4 a -0.25
-0.6 b

\\2-grams:
-0.2 <s> a -0.125
-1.5 <s> <s>

\\3-grams:
-0.1 <s> a b

\\end\\
"""


def test_conversion_loses_nothing_either_way(train, tmp_path):
    sentences = [*random_sentences(1, 300), "<s> \\<unk>"]
    for source, target in [("bin", "arpa"), ("arpa", "bin"), ("arpa.gz", "bin")]:
        converted = tmp_path / f"converted.{target}"
        write_ngrams(read_ngrams(train(sentences, f"lm.{source}", prune=[0, 0, 1]), 2), converted)
        assert (
            converted.read_bytes() == train(sentences, f"lm.{target}", prune=[0, 0, 1]).read_bytes()
        )


def test_a_foreign_compressed_file_converts(smtflow, tmp_path):
    (tmp_path / "lm.xz").write_bytes(lzma.compress(FOREIGN.replace("\n", "\r\n").encode()))
    assert (
        "has no <unk>" in smtflow("lm", "convert", tmp_path / "lm.xz", "-o", tmp_path / "lm").stderr
    )
    scores = LanguageModel(tmp_path / "lm").word_scores("a b a b c")
    assert scores == pytest.approx([-0.2, -0.1, -0.4, -0.85, -100, -0.7])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "", "is not a language model"),
        ("ngram 2=2", "ngram 2=3", "line 18: follows 2 2-grams, but the header promises 3"),
        ("ngram 2=2", "ngram 2=many", "line 5: should read 'ngram 2='"),
        ("3=1", "3=1\nngram 4=0\nngram 5=0\nngram 6=0\nngram 7=0", "order 6 or less"),
        ("-0.6 b", "nan b", "line 12: 'nan' is not a log10 weight"),
        ("-0.6 b", "0.6 b", "line 12: has a probability above one"),
        ("-0.6 b", "-0.6 a", "line 12: repeats an n-gram"),
        ("-0.7 </s>", "-0.7 c", "lack </s>"),
        ("<s> a b", "<s> a c", "line 19: has the word 'c'"),
        ("<s> a b", "<s> a", "line 19: is not a probability, a 3-gram"),
        ("\\end\\", "", "ends before"),
    ],
)
def test_faults_are_named(tmp_path, old, new, message):
    (tmp_path / "lm").write_text(FOREIGN.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_ngrams(tmp_path / "lm")


def test_mutated_files_load_or_are_refused(tmp_path):
    rng, loaded = random.Random(1), 0
    scraps = [*FOREIGN.split(), "\n", " ", "", "\0", "-inf", "1e99", "\\", "<unk>"]
    for _ in range(300):
        text = FOREIGN
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(text))
            text = text[:start] + rng.choice(scraps) + text[start + rng.randint(0, 6) :]
        (tmp_path / "lm").write_text(text)
        try:
            model = LanguageModel(tmp_path / "lm")
        except InputError:
            continue
        assert np.isfinite(model.word_scores("a b b c")).all()
        loaded += 1
    assert 0 < loaded < 300
