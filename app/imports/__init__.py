"""Changing a conference's input, from files or from JSON, by one set of rules."""
