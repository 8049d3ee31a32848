"""Looking after the embedded database: see docs/backup.md."""
