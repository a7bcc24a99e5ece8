import gzip
import random
from pathlib import Path

import pytest

from smtflow.base.config.phrase import PhraseSearchSettings
from smtflow.base.errors import InputError
from smtflow.stages.decode.phrase import PhraseDecoder
from smtflow.stages.phrases.moses import export_tables, import_tables, read_moses_weights
from support.phrase_tables import random_corpus, read_table, train_table

ODD_WORDS = ["|||", "[X]", "<s>", "&amp;", "&", "ü", "a", "a!", '"']


def test_export_and_import_keep_every_word_and_score(tmp_path):
    table = train_table(tmp_path, random_corpus(random.Random(0), 40, ODD_WORDS, ODD_WORDS))
    texts = [tmp_path / "phrases.gz", tmp_path / "reorderings"]
    export_tables(table, *texts)
    lines = gzip.decompress(texts[0].read_bytes()).splitlines()
    assert lines == sorted(lines)
    texts[1].write_bytes(b"\r\n".join(reversed(texts[1].read_bytes().splitlines())))
    import_tables(*texts, tmp_path / "imported.bin")
    original, imported = read_table(table), read_table(tmp_path / "imported.bin")
    assert imported.keys() == original.keys()
    assert any("&amp;amp;" in target for _, target in original)
    for pair, scores in original.items():
        assert imported[pair] == pytest.approx(scores, rel=1e-4)


def test_export_can_keep_to_some_sentences(tmp_path):
    table = train_table(tmp_path, random_corpus(random.Random(0), 200))
    export_tables(table, tmp_path / "part", sentences=["a b unseen c"])
    sources = {line.split(" |||")[0] for line in (tmp_path / "part").read_text().splitlines()}
    assert sources == {"a", "b", "a b", "c"}


@pytest.mark.parametrize(
    ("unescape", "word", "output"), [(True, "<", "'s"), (False, "&lt;", "&apos;s")]
)
def test_entities_are_undone_on_request(tmp_path, unescape, word, output):
    (tmp_path / "text").write_text("&lt; ||| &apos;s ||| 1 1 1 0\n")
    import_tables(tmp_path / "text", None, tmp_path / "table", unescape=unescape)
    decoder = PhraseDecoder(tmp_path / "table", [], PhraseSearchSettings())
    assert decoder.decode([word], decoder.default_weights)[0].texts == [output]


@pytest.mark.parametrize(
    "line",
    [
        "a ||| x",
        " ||| x ||| 1 1 1 1",
        "a ||| x ||| 1 1 1",
        "a ||| x ||| 1 1 1 nan",
        "a ||| x ||| 1 1 1 -2",
        "a ||| x ||| 1 1 1 1 ||| 0-1",
    ],
)
def test_a_malformed_line_is_named(tmp_path, line):
    (tmp_path / "text").write_text(f"b ||| y ||| 1 1 1 1\n\n{line}\n")
    with pytest.raises(InputError, match="text, line 3"):
        import_tables(tmp_path / "text", None, tmp_path / "table")


def test_a_mutated_table_is_refused_or_decodes(tmp_path):
    rng = random.Random(0)
    refused = 0
    for _ in range(150):
        text = bytearray(b"a b ||| x ||| 0.5 1e-3 1 1 ||| 0-0 1-0\nb ||| y &lt; ||| 1 1 1 1\n")
        for _ in range(rng.randint(1, 2)):
            start = rng.randrange(len(text))
            text[start : start + rng.randint(0, 3)] = rng.choice([b"", b"|", b"9", b"\n", b"\xff"])
        (tmp_path / "text").write_bytes(text)
        try:
            import_tables(tmp_path / "text", None, tmp_path / "table")
        except InputError:
            refused += 1
            continue
        decoder = PhraseDecoder(tmp_path / "table", [], PhraseSearchSettings())
        assert "c" in decoder.decode(["a b c"], decoder.default_weights)[0].texts[0].split()
    assert 0 < refused < 150


def test_weights_of_a_moses_ini(tmp_path):
    ini = tmp_path / "moses.ini"
    ini.write_text("[feature]\nKENLM name=LM0\n[weight]\nLM1= 0.5\nTranslationModel0= 1 2 3 4\n")
    assert read_moses_weights(ini) == {
        "unknown_word": 1,
        "lm1": 0.5,
        "phrase_inverse": 1,
        "lexical_inverse": 2,
        "phrase_direct": 3,
        "lexical_direct": 4,
    }
    for line in ("OpSequenceModel0= 1", "Distortion0= 1 2", "LM0= x"):
        ini.write_text(f"[weight]\n{line}\n")
        with pytest.raises(InputError, match="line 2"):
            read_moses_weights(ini)


CASES = Path(__file__).with_name("cases")


def test_old_moses_fifth_score_is_its_phrase_penalty(tmp_path):
    import_tables(CASES / "five-scores.pt", None, tmp_path / "table")
    (scores,) = read_table(tmp_path / "table", reorders=False).values()
    assert scores == pytest.approx([0.5, 0.4, 0.6, 0.3])


@pytest.mark.parametrize(
    ("name", "kind"), [("factored.pt", "factored"), ("hiero.pt", "Hiero rule")]
)
def test_other_kinds_of_table_are_named(tmp_path, name, kind):
    with pytest.raises(InputError, match=f"line 1: .*{kind} table"):
        import_tables(CASES / name, None, tmp_path / "table")
