"""A file of orders: its columns, and what a row does."""
