"""Switched-access usage: taking it in, splitting it by jurisdiction, and rating it onto bills."""
