"""The examples of docs/embedding.md, built as it says."""

import subprocess
import sys
from pathlib import Path

import pytest

from pysemparse.embedding import get_model, open_library
from tests.worlds import FIXTURES

EXAMPLES = Path(__file__).parents[2] / "examples"


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture
def build(run, tmp_path):
    def build(compiler, source, *flags):
        config = run("config").stdout.split()
        output_of(
            compiler, "-Wall", "-Werror", *flags, EXAMPLES / source, *config, "-o", tmp_path / "out"
        )
        return tmp_path / "out"

    return build


def test_c(build):
    question = "total nights in the Coast region"
    assert (
        output_of(build("cc", "ask.c"), get_model(), FIXTURES / "rentals.csv", question) == "41\n"
    )


def test_cpp(build):
    assert output_of(build("c++", "ask.cpp"), get_model()) == "Toaster\n"


def test_a_plug_in_written_in_c(build):
    assert (
        output_of(
            sys.executable, EXAMPLES / "plugin.py", build("cc", "plugin.c", "-shared", "-fPIC")
        )
        == "[4]\n"
    )


def test_cffi():
    ffi, lib = open_library()
    model, error = ffi.new("semparse_model **"), ffi.new("semparse_error *")
    assert lib.semparse_abi_version() == lib.SEMPARSE_ABI_VERSION
    assert lib.semparse_model_open(ffi.NULL, model, error) == lib.SEMPARSE_INVALID
    assert ffi.string(error.message) == b"path is NULL"
    assert lib.semparse_model_open(get_model().encode(), model, error) == lib.SEMPARSE_OK
    lib.semparse_model_free(model[0])
