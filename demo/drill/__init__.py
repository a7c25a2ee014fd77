"""A whole default, run unattended."""
