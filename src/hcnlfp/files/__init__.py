"""Reading text, tables and recordings, and fetching the real data."""
