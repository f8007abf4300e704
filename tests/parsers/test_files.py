"""Saved files and interrupted training lose nothing."""

import pytest

import pysemparse
from pysemparse import Error, Graph, checkpoints
from pysemparse.parsers import KINDS
from tests.worlds import FIXTURES, rentals, world_for


@pytest.mark.parametrize("name", KINDS)
def test_format_version_1_opens(name):
    source, examples = world_for(name)
    source = Graph.read(FIXTURES / "v1/library.graph") if isinstance(source, Graph) else source
    parser = pysemparse.load(FIXTURES / f"v1/{name}.model")
    assert pysemparse.evaluate(parser, examples, source)["accuracy"] == 1


def test_an_option_that_a_file_lacks_has_its_former_value():
    options = pysemparse.load(FIXTURES / "v1/agenda.model").options
    assert (options["roots"], options["rivals"]) == (0, 40)


@pytest.mark.parametrize("name", KINDS)
def test_the_same_seed_gives_the_same_file(name):
    source, examples = world_for(name)
    first, second = (pysemparse.train(name, examples, source, seed=3)._model.file for _ in "12")
    assert first == second


@pytest.mark.parametrize(
    ("name", "read"), [("typed.model", pysemparse.load), ("library.graph", Graph.read)]
)
def test_any_damage_is_refused(tmp_path, name, read):
    whole, path = (FIXTURES / "v1" / name).read_bytes(), tmp_path / name
    for at in [*range(80), *range(80, len(whole), 53), len(whole) - 1]:
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            with pytest.raises(Error):
                read(path)


def test_a_newer_format_is_refused(tmp_path):
    file = bytearray((FIXTURES / "v1/typed.model").read_bytes())
    file[file.index(b"\1\0\0\0")] = 99
    (tmp_path / "m").write_bytes(file)
    with pytest.raises(Error, match="version 99"):
        pysemparse.load(tmp_path / "m")


@pytest.mark.parametrize("name", ["macro", "agenda"])
def test_training_resumes(tmp_path, monkeypatch, capsys, name):
    (source, examples), path, save = world_for(name), tmp_path / "checkpoint", checkpoints.save

    def save_and_stop(*arguments):
        save(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(checkpoints, "save", save_and_stop)
        pysemparse.train(name, examples, source, checkpoint=path)
    resumed = pysemparse.train(name, examples, source, checkpoint=path, progress=True)
    assert "pass 1 of" not in capsys.readouterr().err
    assert pysemparse.evaluate(resumed, examples, source)["accuracy"] == 1
    if name == "macro":
        assert resumed._model.file == pysemparse.train(name, examples, source)._model.file


def test_another_checkpoint_is_left_alone(tmp_path):
    table, examples = rentals()
    pysemparse.train("macro", examples, table, checkpoint=tmp_path / "c")
    with pytest.raises(Error, match="other examples"):
        pysemparse.train("macro", examples[1:], table, checkpoint=tmp_path / "c")
    for other in ({"beam": 7}, {"least_weight": 0.5}):
        with pytest.raises(Error, match="other examples, options"):
            pysemparse.train("macro", examples, table, checkpoint=tmp_path / "c", **other)


def test_a_checkpoint_that_lacks_an_option_resumes(tmp_path, capsys):
    (graph, examples), path = world_for("agenda"), tmp_path / "c"
    path.write_bytes((FIXTURES / "v1/agenda.checkpoint.gz").read_bytes())
    with pytest.raises(Error, match="other examples, options"):
        pysemparse.train("agenda", examples, graph, checkpoint=path, passes=2, beam=7)
    resumed = pysemparse.train("agenda", examples, graph, checkpoint=path, passes=2, progress=True)
    assert "resuming at pass 2" in capsys.readouterr().err
    assert pysemparse.evaluate(resumed, examples, graph)["accuracy"] == 1
