"""The demo. Its carriers, people, addresses and prices are all made up."""
