"""From a config to jobs, tables and a report."""
