"""From a pretrained model to a folder that CTranslate2 runs in int8."""

from pathlib import Path
from typing import Any

from ctranslate2.converters import TransformersConverter

from smtflow.base.config.neural import NetworkText
from smtflow.base.io.files import atomic_output, write_json
from smtflow.stages.neural.hub import family_of
from smtflow.stages.neural.network import DESCRIPTION, TOKENIZER
from smtflow.stages.neural.pieces import Pieces, opening

# A model's own config could name an implementation of attention that is to be downloaded.
SAFELY = {
    "use_safetensors": True,
    "trust_remote_code": False,
    "local_files_only": True,
    "attn_implementation": "eager",
}


class _Converter(TransformersConverter):
    def load_model(self, model_class: Any, model_name_or_path: str, **options: Any) -> Any:
        return model_class.from_pretrained(model_name_or_path, **options | SAFELY)

    def load_tokenizer(self, tokenizer_class: Any, model_name_or_path: str, **options: Any) -> Any:
        """M2M-100's tokenizer may keep its language codes apart from its vocabulary."""
        own = tokenizer_class.from_pretrained(model_name_or_path, trust_remote_code=False)
        known = own.get_vocab()
        own.add_tokens([code for code in getattr(own, "lang_token_to_id", ()) if code not in known])
        return own


def convert(pretrained: Path, text: NetworkText, output: Path) -> None:
    text = text.model_copy(update={"family": family_of(pretrained)})
    pieces = Pieces(pretrained, text)
    with atomic_output(output) as folder:
        with opening(pretrained):
            _Converter(str(pretrained)).convert(str(folder), quantization="int8")
        pieces.tokenizer.save_pretrained(folder / TOKENIZER)
        write_json(folder / DESCRIPTION, text.model_dump(mode="json"))
