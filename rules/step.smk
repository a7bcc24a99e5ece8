# What the rules of all steps have in common. They inherit it with `use rule step from base`, and add
# their own inputs and output. The command, threads, memory and time of each kind of step are
# declared in workflow_scripts/smtflow/systems/steps/kinds/.


rule step:
    log:
        config["planned"].log(),
    benchmark:
        config["planned"].benchmark()
    conda:
        config["environment"]
    container:
        config["image"]
    threads: config["planned"].threads
    resources:
        **config["planned"].resources,
    params:
        command=config["planned"].command,
        digest=config["planned"].digest,
    shell:
        "smtflow {params.command:q} > {log:q} 2>&1"
