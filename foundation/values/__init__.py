"""Dates, money and short texts, as plain values."""
