"""The public functions and their results, over the analysis and its presentation."""
