"""Reading orders and circuits for people. Nothing here writes."""
