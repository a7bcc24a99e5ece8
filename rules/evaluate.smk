# Scores and tables.


use rule step from base as score with:
    """Compute all metrics of one translation."""
    input:
        translation=planned.translation,
        reference=planned.reference,
    output:
        work("score"),
    group:
        "scoring"


use rule step from base as count_words with:
    """Count the words of a corpus, for a paper's tables."""
    input:
        texts=planned.texts,
    output:
        work("count_words"),


tables = published("tabulate", "scores.tsv")


use rule step from base as tabulate with:
    """Write scores.tsv and all other tables."""
    input:
        results=tables.needs,
    output:
        scores=report(tables.output, category="Scores"),
        tables=report(directory(PLAN.folder / "tables"), patterns=["{name}.tsv"], category="Tables"),
    log:
        tables.log("tables"),
    benchmark:
        tables.benchmark("tables")
    localrule: True
    threads: tables.threads
    resources:
        **tables.resources,
    params:
        command=tables.command,
        digest=tables.digest,
