"""What pages, the API and commands share: how they read values and word faults."""
