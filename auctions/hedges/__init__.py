"""JGB futures held against a default's open portfolio, and what they gain or lose."""
