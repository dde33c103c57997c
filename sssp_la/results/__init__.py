"""What a search is asked, and what it returns, records and counts."""
