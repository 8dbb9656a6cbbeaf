"""The chair's pages, over the same services and permissions as the API."""
