"""The loss of a default, who bears it, and the statements that say so."""
