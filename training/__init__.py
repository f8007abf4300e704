"""What builds the shipped model. None of it is installed."""
