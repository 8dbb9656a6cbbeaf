"""Signed notices to a conference's own servers, sent from an outbox."""
