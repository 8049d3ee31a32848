"""Running an installation: its settings, servers, logs, metrics and backups."""
