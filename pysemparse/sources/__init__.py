"""What questions are asked of, and the readers of their files."""
