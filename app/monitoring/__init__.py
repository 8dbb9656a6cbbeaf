"""Logs and metrics. Neither holds a secret, a bid or who reviews what."""
