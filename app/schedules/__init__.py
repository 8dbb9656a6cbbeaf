"""Runs that start by the clock, and publish themselves if the chair allows it."""
