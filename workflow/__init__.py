"""What every action and every importer gets for nothing: the frame, a preview, a page, an endpoint, a command."""
