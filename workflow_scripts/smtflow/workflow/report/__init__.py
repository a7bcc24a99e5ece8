"""report.html: one file that shows an experiment, and needs nothing else."""
