"""Open face that no round took, and the costs of a default."""
