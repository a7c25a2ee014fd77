"""The daily check that the stored chains and tables still agree."""
