"""Examples to train on, predict or evaluate, and the readers of their files."""

from pysemparse.examples.example import Example, as_examples
from pysemparse.examples.reading import read_examples, stream_examples

__all__ = ["Example", "as_examples", "read_examples", "stream_examples"]
