"""What pages and the stock admin share."""
