"""A conference's link to its HotCRP site or OpenReview venue, and the pulls and pushes over it."""
