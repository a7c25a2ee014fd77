"""Making a default's audit bundle, and handing it out."""
