"""What auditors read, and what a bidder checks for itself. Nothing here changes a record."""
