"""Reading call records and summaries into daily totals, and the tables of offices and numbers that explain them."""
