"""How much one request may ask, and how often: see docs/limits.md."""
