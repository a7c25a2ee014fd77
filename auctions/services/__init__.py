"""Every write: one transaction, its checks, its journal entry and its notices."""
