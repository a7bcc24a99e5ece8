"""Starting Snakemake, answering its rules, and showing how a run goes."""
