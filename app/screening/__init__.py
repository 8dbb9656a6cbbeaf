"""The conference as a key that is tied to a person sees it: without that person's conflicts."""
