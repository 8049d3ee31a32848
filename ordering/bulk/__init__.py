"""Ordering from a spreadsheet."""
