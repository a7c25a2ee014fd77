"""What pages, the API and commands share: how they read values, write figures and word faults."""
