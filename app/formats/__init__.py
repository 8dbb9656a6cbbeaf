"""Bytes to plain records and back: one table reader, one module for each outside system."""
