"""The pages on which an order is entered, and each step on it is taken."""
