"""Bidders that need nobody at the desk."""
