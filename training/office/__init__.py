"""A seeded generator of office tables, with questions and their logical forms."""
