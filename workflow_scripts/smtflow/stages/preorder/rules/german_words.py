"""The closed classes of German words that the rules know by their form, whatever their tag."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SENTENCE_ENDS = _words(". ! ? : ; ...")
PAUSES = _words(", - -- – — ( )")
QUOTES = frozenset("\"'„“”‚‘’«»")

SUBJUNCTIONS = _words(
    "dass daß weil wenn ob obwohl bevor nachdem indem sodass falls sobald solange"
)
INFINITIVE_OPENERS = _words("um ohne anstatt statt")
# These open a clause only where its verb comes last.
AMBIGUOUS_OPENERS = INFINITIVE_OPENERS | _words(
    "als da damit während bis seit seitdem was wer wen wem wie wo wann warum wieso weshalb woher "
    "wohin womit wodurch worauf woran worum worüber wovon wofür wobei worin wozu"
)
RELATIVES = _words("der die das den dem denen deren dessen welche welcher welches welchen welchem")
NOMINATIVE_OPENERS = _words("der die das was wer welche welcher welches")

NOMINATIVE_PRONOUNS = _words("ich du er wir man")
SUBJECT_PRONOUNS = NOMINATIVE_PRONOUNS | _words("sie es ihr")
OBJECT_PRONOUNS = _words("sich mich dich mir dir uns euch ihn ihm ihnen")
OBLIQUE_DETERMINERS = _words("den dem des einen einem eines diesen diesem keinen")
GENITIVE_DETERMINERS = _words(
    "der des einer eines dieser unserer unseres meiner meines ihrer ihres seiner seines"
)

# The stems of full verbs that take a bare infinitive, and of those that take `zu` without a comma.
CAUSATIVES = ("lass", "läss", "läßt", "ließ", "möcht")
INFINITIVE_GOVERNORS = ("versuch", "schein", "schien", "beginn", "begann", "brauch", "beschl")
COPULAS = _words("ist sind war waren")
# English puts these before a full verb, as in `we have never seen it`.
PREVERBAL_ADVERBS = _words(
    "auch nie niemals wirklich nur einfach also immer schon bereits tatsächlich gerade vielleicht "
    "wahrscheinlich eigentlich sogar noch dann oft"
)
