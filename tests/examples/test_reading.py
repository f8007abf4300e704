import pytest

from pysemparse import Error, read_examples

FILES = {
    "qa.jsonl": '{"question": "who won?", "answer": ["Ines"]}\n{"question": "how many?", "answer": ["3"]}\n',
    "qa.json": '[\n{"question": "who won?", "answer": ["Ines"]},\n{"question": "how many?", "answer": ["3"]}\n]\n',
    "qa.csv": "question,answer\nwho won?,Ines\nhow many?,3\n",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: f"```json\n{text}```\n".encode(),
    ],
    ids=["clean", "Windows", "UTF-16", "fenced"],
)
def test_examples_read_the_same_however_saved(tmp_path, name, save):
    (tmp_path / name).write_bytes(save(FILES[name]))
    read = [(e.question, list(e.answer)) for e in read_examples(tmp_path / name)]
    assert read == [("who won?", ["Ines"]), ("how many?", ["3"])]


def test_a_fence_keeps_the_line_numbers(tmp_path):
    (tmp_path / "qa.jsonl").write_text(f"```\n{FILES['qa.jsonl']}{{oops\n```\n")
    with pytest.raises(Error, match="line 4"):
        read_examples(tmp_path / "qa.jsonl")
