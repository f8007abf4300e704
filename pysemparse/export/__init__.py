"""A parse in other forms."""
