"""A Spanish-Dutch model that makes no mistakes, and whose adjectives change sides."""

import itertools
import random

from smtflow.base.config.model import Manifest, Member
from smtflow.base.config.text import Conventions
from smtflow.base.formats.model_folder import write_folder
from smtflow.base.io.files import write_json, write_lines
from smtflow.stages.memory.lexicon import learn_lexicon
from smtflow.systems.components.engines import load_decoder

NOUNS = {"pájaro": "vogel", "perro": "hond", "león": "leeuw", "lobo": "wolf", "oso": "beer"}
ADJECTIVES = {"negro": "zwarte", "verde": "groene", "gris": "grijze", "pequeño": "kleine"}
VERBS = {"busca": "zoekt", "oye": "hoort", "mira": "bekijkt"}
LINKS = "0-0 1-2 2-1 3-3 4-4 5-6 6-5 7-7"


def pairs():
    kinds = [kind.items() for kind in (NOUNS, ADJECTIVES, VERBS, NOUNS, ADJECTIVES)]
    for words in random.Random(0).sample(list(itertools.product(*kinds)), 331):
        spanish, dutch = zip(*words, strict=True)
        yield "El {} {} {} al {} {}.".format(*spanish), "De {1} {0} {2} de {4} {3}.".format(*dutch)


def build(smtflow, folder, decoder="phrase"):
    """It has no recaser, so its translations are lowercased."""
    texts = [folder / name for name in ("es", "nl", "links")]
    for path, lines in zip(texts, zip(*pairs(), strict=True), strict=False):
        write_lines(path, (line.lower().replace(".", " .") for line in lines))
    write_lines(texts[2], (LINKS for _ in pairs()))
    table, lm, weights = files = [folder / name for name in ("table", "lm", "weights")]
    smtflow("extract-hiero" if decoder == "hiero" else "extract-phrases", *texts, "-o", table)
    smtflow("lm", "train", texts[1], "--order", 3, "-o", lm)
    write_json(weights, load_decoder(decoder, table, [lm], {}).default_weights)
    learn_lexicon(texts, [None, None]).save(lexicon := folder / "lexicon")
    files.append(lexicon)
    search = {"distortion_limit": 0} if decoder == "phrase" else {}
    names = {"table": "table", "language_models": ["lm"], "weights": "weights"}
    manifest = Manifest(
        source_language="es",
        target_language="nl",
        members=[Member(name=decoder, decoder=decoder, search=search, **names)],
        text=Conventions(
            protect=True, source_tokeniser="reversible", target_tokeniser="reversible"
        ),
        lexicon=lexicon.name,
        files=[file.name for file in files],
    )
    write_folder(folder / "model", manifest, files)
    return folder / "model"
