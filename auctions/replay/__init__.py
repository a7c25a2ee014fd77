"""Checking an audit bundle with nothing but the public key. docs/audit-bundle.md is its format."""
