"""Obligations: what each netting account has still to settle."""
