from smtflow.compatibility.grafting import graft
from smtflow.compatibility.released.protect_lines import Term
from smtflow.language.constraints import placeholder
from smtflow.language.protect.lines import Sentence, spelt


@graft(Sentence)
class _Sentence(Sentence):
    @property
    def terms(self) -> list[Term]:
        return [
            Term(" ".join(map(spelt, word.choices[0])), placeholder(word.term))
            for word in self.words
            if word.term is not None and word.choices
        ]
