"""Obligations, collateral, initial margin, the clearing fund and their calls."""
