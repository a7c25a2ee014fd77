"""The exchange's book for one JGB over one session. docs/exchange.md gives each rule's source."""
