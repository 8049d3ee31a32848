"""From daily totals to portions, each with its rates."""
