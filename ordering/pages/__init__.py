"""Pages that both sides see, each in its own frame: `firmorder.urls` mounts them in the portal and in the admin."""
