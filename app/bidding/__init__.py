"""What reviewers do for themselves: bid, declare conflicts, set topics and load, and decline."""
