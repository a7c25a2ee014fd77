"""Firms, bonds and obligations that exist nowhere, as the files that the loaders take."""
