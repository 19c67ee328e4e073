"""What a meeting keeps: its candidates and results, their file, autosaves and page addresses."""
