"""The site as a whole: every app's pages and endpoints, the middleware and the navigation."""
