"""A SPARQL endpoint, spoken to by the SPARQL 1.1 Protocol."""

from __future__ import annotations

import http.client
import json
import re
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pysemparse.errors import Error
from pysemparse.parse import Parse, Value
from pysemparse.sources.triples import language_rank

Row = dict[str, dict[str, str]]  # for each variable, its "type" and "value"


@dataclass(frozen=True)
class Endpoint:
    """`timeout` is in seconds, for a whole answer. `graph` is the IRI of the default graph."""

    url: str
    timeout: float = 30.0
    page_size: int = 5000
    graph: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if not re.match(r"https?://[^/\s]", self.url):
            raise Error(
                f"an endpoint's address starts with http:// or https://, unlike {self.url!r}"
            )
        if not (self.timeout > 0 and self.page_size > 0):
            raise Error("an endpoint's timeout and page_size must be positive")

    def answer(self, parse: Parse) -> list[Value] | None:
        """Runs a parse's query there. Each entity is given by its label, or else by its IRI's last part."""
        if (query := parse.sparql) is None:
            return None
        labels: dict[tuple[str, str], list[tuple[int, str]]] = {}
        for row in self.select(query):
            if "answer" in row:
                found = labels.setdefault((row["answer"]["type"], row["answer"]["value"]), [])
                found += (
                    [(language_rank(label.get("xml:lang")), label["value"])]
                    if (label := row.get("label"))
                    else []
                )
        if "?label" not in query.partition("\n")[0]:
            return [
                int(number) if (number := float(text)).is_integer() else number
                for _, text in labels
            ]
        names = (
            min(found)[1] if found else _last_part(text) if kind == "uri" else text
            for (kind, text), found in labels.items()
        )
        return list(dict.fromkeys(names))

    def select(self, query: str) -> list[Row]:
        """All the rows of one of our queries, a page at a time."""
        variables = " ".join(re.findall(r"\?\w+", query.partition("WHERE")[0]))
        deadline, rows = time.monotonic() + self.timeout, list[Row]()
        # The order stands in a subquery because Virtuoso refuses ORDER BY beside a large OFFSET.
        ordered = f"SELECT {variables} WHERE {{ {{ {query} ORDER BY {variables} }} }}"
        # A short page need not be the last: a server may have a lower limit of its own.
        while page := self._request(
            f"{ordered} LIMIT {self.page_size} OFFSET {len(rows)}", deadline
        ):
            if page == rows[-len(page) :]:
                raise self._failure("ignores OFFSET")
            rows += page
        return rows

    def _failure(self, what: str) -> Error:
        return Error(f"the endpoint {re.sub(r'//[^/]*@', '//', self.url)} {what}")

    def _request(self, query: str, deadline: float) -> list[Row]:
        fields = {"query": query} | ({"default-graph-uri": self.graph} if self.graph else {})
        headers = {
            "Accept": "application/sparql-results+json",
            "User-Agent": "pysemparse",
            **self.headers,
        }
        try:
            request = urllib.request.Request(
                self.url, urllib.parse.urlencode(fields).encode(), headers
            )
            with urllib.request.build_opener(_KeepPosting).open(
                request, timeout=_time_left(deadline)
            ) as response:
                if response.headers.get(
                    "X-SQL-State"
                ):  # Virtuoso's sign of a query that it cut short
                    raise self._failure(
                        f"gave only part of the answer: {response.headers.get('X-SQL-Message')}"
                    )
                body = bytearray()
                while _time_left(deadline) and (piece := response.read1(1 << 16)):
                    body += piece
            rows = json.loads(body)["results"]["bindings"]
            if all("type" in term and "value" in term for row in rows for term in row.values()):
                return list(rows)
        except urllib.error.HTTPError as error:
            with error:
                detail = " ".join(error.read(300).decode(errors="replace").split())
            raise self._failure(
                f"{'refused' if error.code < 500 else 'failed on'} the query, with HTTP {error.code}: {detail}"
            ) from None
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            late = isinstance(reason, TimeoutError)
            raise self._failure(
                f"did not answer within {self.timeout:g} s"
                if late
                else f"cannot be reached: {reason}"
            ) from None
        except (ValueError, LookupError, TypeError, AttributeError):
            pass
        raise self._failure("did not answer with SPARQL results in JSON")


class _KeepPosting(urllib.request.HTTPRedirectHandler):
    """urllib would drop the query on a redirect. Credentials do not follow to another origin."""

    def redirect_request(
        self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str
    ) -> Any:
        is_same = urllib.parse.urlsplit(newurl)[:2] == urllib.parse.urlsplit(req.full_url)[:2]
        kept = {
            name: value
            for name, value in req.headers.items()
            if is_same or name in ("Accept", "User-agent")
        }
        return urllib.request.Request(newurl, None if code == 303 else req.data, kept)


def _time_left(deadline: float) -> float:
    if (left := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return left


def _last_part(iri: str) -> str:
    last = re.split("[/#]" if iri.startswith("http") else "[/#:]", iri.rstrip("/#"))[-1]
    return urllib.parse.unquote(last).replace("_", " ")
