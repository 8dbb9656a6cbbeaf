"""Runs that start by the clock, and that pull, publish and push if the chair allows it."""
