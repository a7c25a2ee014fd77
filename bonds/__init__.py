"""Issues, prices, curves, the calendar and bond arithmetic."""
