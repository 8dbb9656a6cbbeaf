"""What every route shares: sessions, paging, problem documents and limits."""
