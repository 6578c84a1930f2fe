"""What an engineer asks after a search: which objective to follow, and how sure the answer is."""
