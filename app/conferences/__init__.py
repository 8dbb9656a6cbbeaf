"""A conference and its input: papers, reviewers and what is known of each pair."""
