"""The pages of the service inventory."""
