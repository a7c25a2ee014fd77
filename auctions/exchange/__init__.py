"""Trying a leftover line on the market's orders. Nothing here reaches a real exchange."""
