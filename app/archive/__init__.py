"""A whole conference in one file, which any later FairChair restores on either database."""
