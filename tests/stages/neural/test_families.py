"""Each family, converted, against transformers with the inputs that its own tokenizer makes."""

import pytest

from smtflow.base.config.neural import NetworkText, NeuralSearchSettings
from smtflow.base.errors import InputError, ModelError
from smtflow.stages.neural.decoder import NeuralDecoder
from smtflow.stages.neural.network import Network
from smtflow.stages.neural.pieces import Pieces
from smtflow.stages.neural.scorer import NeuralScorer
from support.tiny_networks import needs_extra, tiny

pytestmark = needs_extra

SOURCE, TARGET = "El oso gris oye al lobo.", "De grijze beer hoort de wolf."
TEXT = NetworkText(languages=("es", "nl"), tokenisers=("reversible", "reversible"))
# For each, the start of its source and its tokenizer's options, as its model card has them.
USAGE = {
    "t5": ("translate Spanish to Dutch: ", {}),
    "marian": ("", {}),
    "multilingual_marian": (">>nld<< ", {}),
    "m2m_100": ("", {"src_lang": "es", "tgt_lang": "nl"}),
    "nllb": ("", {"src_lang": "spa_Latn", "tgt_lang": "nld_Latn"}),
}


def converted(family, folder):
    from smtflow.stages.neural.convert import convert

    convert(tiny(family, folder / "pretrained"), TEXT, folder / "converted")
    return folder / "converted"


@pytest.mark.parametrize("family", USAGE)
def test_a_translator_scores_and_searches_as_transformers_would(family, tmp_path):
    import transformers

    network, (start, options) = Network(converted(family, tmp_path)), USAGE[family]
    tokenizer = transformers.AutoTokenizer.from_pretrained(tmp_path / "pretrained", **options)
    model = transformers.AutoModelForSeq2SeqLM.from_pretrained(tmp_path / "pretrained")
    inputs = tokenizer(start + SOURCE, text_target=TARGET, return_tensors="pt")
    pieces, names = network.pieces, tokenizer.convert_ids_to_tokens
    assert pieces.source(SOURCE) == names(inputs["input_ids"][0].tolist())
    assert [*pieces.target(TARGET), "</s>"] == names(inputs["labels"][0].tolist())
    assert pieces.text(pieces.target(TARGET)) == TARGET
    wanted = -model(**inputs).loss.item() * inputs["labels"].numel()
    assert network.score([SOURCE], [TARGET], 1) == pytest.approx([wanted], rel=0.01)

    decoder = NeuralDecoder(tmp_path / "converted", NeuralSearchSettings(beam=2))
    lines = ["El ⟪0⟫⟦⟪0⟫⟧ oye 12⟦12⟧ lobos⟦wolven⟧ ☂", "", "oso " * 300 + "⟪1⟫"]
    first, empty, long = decoder.decode(lines, decoder.default_weights, 2, threads=2)
    for text in first.texts:
        assert text.split().count("⟪0⟫") == 1
        assert {"12", "wolven", "☂"} <= set(text.split())
    assert empty.texts == [""]
    assert long.texts[0].count("⟪1⟫") == 1


def test_a_language_model_scores_but_does_not_translate(tmp_path):
    import transformers

    folder = converted("gpt2", tmp_path)
    tokenizer = transformers.AutoTokenizer.from_pretrained(tmp_path / "pretrained")
    model = transformers.AutoModelForCausalLM.from_pretrained(tmp_path / "pretrained")
    numbers = tokenizer(f"<|endoftext|>{TARGET}<|endoftext|>", return_tensors="pt")["input_ids"]
    wanted = -model(numbers, labels=numbers).loss.item() * (numbers.numel() - 1)
    lists = [("El oso⟦⟪0⟫⟧", ["De grijze beer hoort de wolf .", "⟪0⟫", "oso", ""])]
    ((score, kept, shown, _),) = NeuralScorer(folder, False).score_lists(lists)
    assert score == pytest.approx(wanted, rel=0.01)
    assert kept == shown
    with pytest.raises(InputError, match="Use it as a scorer"):
        NeuralDecoder(folder, NeuralSearchSettings())
    with pytest.raises(InputError, match="inverse"):
        NeuralScorer(folder, True)
    (folder / "model.bin").write_bytes((folder / "model.bin").read_bytes()[:999])
    with pytest.raises(ModelError, match="cannot be opened"):
        Network(folder)


def test_an_inverse_scorer_gives_the_probability_of_the_source(tmp_path):
    folder = converted("marian", tmp_path)
    ((score,),) = NeuralScorer(folder, True).score_lists([("De wolf .", ["El lobo ."])])
    assert [score] == Network(folder).score(["El lobo."], ["De wolf."], 1)


def test_language_codes_follow_the_script_and_can_be_named(tmp_path):
    folder = tiny("nllb", tmp_path / "nllb")

    def code(language, **more):
        changes = {"family": "m2m_100", "languages": ("es", language), **more}
        return Pieces(folder, TEXT.model_copy(update=changes)).target_start[0]

    languages = ["cy", "yor", "zh", "zh-Hant", "pt_BR", "ar"]
    assert list(map(code, languages)) == [
        "cym_Latn", "yor_Latn", "zho_Hans", "zho_Hant", "por_Latn", "arb_Arab",
    ]  # fmt: skip
    assert code("bzd", target_code="grn_Latn") == "grn_Latn"
    with pytest.raises(InputError, match=r"no code for the language bzd.*target_code"):
        code("bzd")
