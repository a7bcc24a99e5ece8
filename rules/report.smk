# The page that shows an experiment.


page = published("write_report", "report.html")


use rule step from base as write_report with:
    """Write report.html."""
    input:
        results=page.needs,
    output:
        report(page.output, category="Report"),
    log:
        page.log("report"),
    benchmark:
        page.benchmark("report")
    localrule: True
    threads: page.threads
    resources:
        **page.resources,
    params:
        command=page.command,
        digest=page.digest,
