"""What the parsers that learn from logical forms need before the core can search."""
