"""The optional duty to bid, and the order that it gives to the survivors' fund."""
