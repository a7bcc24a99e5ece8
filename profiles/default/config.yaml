# Snakemake reads this profile by itself, because it lies beside the Snakefile.

# After a crash or a kill, the same command goes on from the jobs that did not finish.
rerun-incomplete: true
# Jobs write their errors, with file, line and remedy, to their logs.
show-failed-logs: true
# The default starts an ILP solver for each decision, which takes longer than many of the jobs.
scheduler: greedy
