"""Runs: a frozen input, one supervised solve, and the result that readers page through."""
