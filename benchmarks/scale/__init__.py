"""Time and memory of the engine and of `fairchair assign`, against their targets."""
