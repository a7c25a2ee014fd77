"""The pages: thin doors on the services."""
