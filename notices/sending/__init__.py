"""Emptying the outbox, at least once. No transaction is open while a receiver is spoken to."""
