"""Loading and correcting tariff files. It is up here because a correction reaches both orders and books."""
