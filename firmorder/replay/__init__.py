"""Running scenario files. A replay has no rules of its own: it calls the actions and the sweep."""
