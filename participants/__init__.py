"""Firms, people, roles, sign-in, API tokens and notices."""
