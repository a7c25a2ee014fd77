"""A default, from its declaration to its awarded trades."""
