"""What knows nothing of telephones."""
