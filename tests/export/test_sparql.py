import http.server
import os
import shutil
import socket
import subprocess
import threading
import time

import pyoxigraph
import pytest

from pysemparse import Error, Graph, Parse
from pysemparse.endpoint import Endpoint
from pysemparse.export.forms import Name, write_form
from tests.worlds import library

ODD = 'O\'Neil "} DROP {" \\u0022'
GRAPH = Graph(
    [
        *library()[0],
        (ODD, "author", "Writer 1"),
        *((f"Book {n}", "pages", 90 + n * 7 % 11) for n in range(60)),
    ]
)
PAGES = '(reverse (lambda x (@!p.num (!p."pages" (var x)))))'
FORMS = [
    '(p."author" e."Writer 1")',
    f'(!p."author" {write_form(Name("e", ODD))})',
    '(!p."birthplace" (!p."author" e."Book 7"))',
    '(and (p."genre" e."crime") (p."author" (p."birthplace" e."Town 2")))',
    '(and (p."author" (!p."author" e."Book 7")) (!= e."Book 7"))',
    '(count (p."genre" e."poetry"))',
    '(p."pages" (@p.num (> 98)))',
    f'(argmax 1 1 (p."genre" e."crime") {PAGES})',
]


def parse_of(form):
    return Parse("", None, form, 1, None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def triples(tmp_path_factory):
    path = tmp_path_factory.mktemp("rdf") / "library.nt"
    GRAPH.save_ntriples(path)
    return path


@pytest.fixture(scope="module")
def virtuoso(triples):
    if not shutil.which("virtuoso-t"):
        (pytest.fail if os.environ.get("PYSEMPARSE_REQUIRE_TOOLS") else pytest.skip)(
            "needs Virtuoso"
        )
    folder, sql, web = triples.parent, free_port(), free_port()
    (folder / "virtuoso.ini").write_text(
        f"[Database]\nDatabaseFile=v.db\n[Parameters]\nServerPort=127.0.0.1:{sql}\nDisableUnixSocket=1\nDirsAllowed={folder}\n"
        f"[HTTPServer]\nServerPort=127.0.0.1:{web}\nServerThreads=4\n[SPARQL]\nResultSetMaxRows=7\n"
    )
    with subprocess.Popen(
        ["virtuoso-t", "+foreground"], cwd=folder, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            assert any("Server online" in line and str(sql) in line for line in server.stderr)
            load = f"exec=DB.DBA.TTLP(file_to_string_output('{triples}'), '', 'urn:library');"
            subprocess.run(
                ["isql-vt", f"127.0.0.1:{sql}", "dba", "dba", load], check=True, capture_output=True
            )
            yield Endpoint(f"http://127.0.0.1:{web}/sparql", graph="urn:library")
        finally:
            server.kill()


@pytest.mark.parametrize("form", FORMS)
def test_oxigraph_agrees(triples, form):
    store = pyoxigraph.Store()
    store.load(path=triples)
    found = {row[len(row) - 1].value for row in store.query(parse_of(form).sparql)}
    assert found == set(map(str, GRAPH.execute(form))) != set()


@pytest.mark.parametrize("form", FORMS)
def test_virtuoso_agrees(virtuoso, form):
    assert sorted(virtuoso.answer(parse_of(form))) == sorted(GRAPH.execute(form))


def test_an_endpoint_that_is_down():
    with socket.socket() as held, pytest.raises(Error, match="cannot be reached"):
        held.bind(("127.0.0.1", 0))  # ours, and not listening
        Endpoint(f"http://127.0.0.1:{held.getsockname()[1]}").answer(parse_of(FORMS[0]))


@pytest.mark.parametrize(
    ("status", "delay", "message"),
    [(400, 0, "refused"), (503, 0, "failed on"), (200, 0, "JSON"), (200, 1.5, "within")],
)
def test_an_endpoint_that_fails(status, delay, message):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            time.sleep(delay)
            self.send_response(status)
            self.end_headers()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.handle_request).start()
        with pytest.raises(Error, match=message):
            Endpoint(f"http://127.0.0.1:{server.server_port}", timeout=1 if delay else 30).answer(
                parse_of(FORMS[0])
            )
