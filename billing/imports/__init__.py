"""A remittance: its columns, and what a row does."""
