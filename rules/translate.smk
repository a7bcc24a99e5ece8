# The translations and model folders that users take away.


use rule step from base as train_recaser with:
    """Learn to restore case."""
    input:
        texts=planned.texts,
        bitext=planned.bitext,
        classes=planned.classes,
        checked=ancient(CHECKED),
    output:
        directory(work("train_recaser")),


use rule step from base as learn_spelling with:
    """Note a language's habits of case and typography."""
    input:
        texts=planned.texts,
        checked=ancient(CHECKED),
    output:
        work("learn_spelling"),


use rule step from base as protect with:
    """Take out of a test set what must not be translated."""
    input:
        text=planned.text,
        spelling=planned.spelling,
        target_spelling=planned.target_spelling,
        line_lengths=planned.needs,
    output:
        directory(work("protect")),


use rule step from base as pick_system with:
    """Take the translations of the system with the best dev score."""
    input:
        lists=planned.lists,
        tuning=planned.tuning,
    output:
        work("pick_system"),
    localrule: True


translation = published("finish", "{direction}/{system}/{test_set}.txt")


use rule step from base as finish with:
    """Recase and detokenise a system's translation of a test set."""
    input:
        tokens=translation.tokens,
        source=translation.source,
        protected=translation.protected,
        recaser=translation.recaser,
        forms=translation.forms,
        spelling=translation.spelling,
        source_spelling=translation.source_spelling,
    output:
        translation.output,
    log:
        translation.log("{direction}.{system}.{test_set}"),
    benchmark:
        translation.benchmark("{direction}.{system}.{test_set}")
    group:
        "scoring"
    threads: translation.threads
    resources:
        **translation.resources,
    params:
        command=translation.command,
        digest=translation.digest,


model = published("package_model", "{direction}/{system}/model")


use rule step from base as package_model with:
    """Gather all that a system needs to translate into one folder."""
    input:
        files=model.files,
        tuning=model.tuning,
    output:
        directory(model.output),
    log:
        model.log("{direction}.{system}"),
    benchmark:
        model.benchmark("{direction}.{system}")
    localrule: True
    threads: model.threads
    resources:
        **model.resources,
    params:
        command=model.command,
        digest=model.digest,


packed = published("pack_model", "{direction}/{system}/packed")


use rule step from base as pack_model with:
    """Write a small copy of a model, to hand to others."""
    input:
        model=packed.model,
    output:
        directory(packed.output),
    log:
        packed.log("{direction}.{system}"),
    benchmark:
        packed.benchmark("{direction}.{system}")
    threads: packed.threads
    resources:
        **packed.resources,
    params:
        command=packed.command,
        digest=packed.digest,
