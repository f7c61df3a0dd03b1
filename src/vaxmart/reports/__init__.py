"""Reports, which read the warehouse and nothing else."""
