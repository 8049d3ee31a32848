"""Columns, triggers, prepared statements and migrating."""
