"""Measurements on a throwaway stack: `./run bench`."""
