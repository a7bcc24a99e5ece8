"""What the plan tells the jobs that write the tables and the report."""
