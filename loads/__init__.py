"""Loading files: the one service behind the page, the API and the command."""
