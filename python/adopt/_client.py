"""Clients of `adopt serve`, and of a node's API."""

from __future__ import annotations

import contextlib
import http.client
import json
import socket
import ssl
import tempfile
import urllib.parse
import warnings
from pathlib import Path
from typing import Any, Iterator, Mapping

from ._errors import AdoptWarning, ServiceError
from ._files import load
from ._problem import Problem
from ._program import FilePath, settings_as_text
from ._result import Result
from ._solve import choices_as_text
from ._text import text_of

# Ample for any request but one that waits for a plan.
_PATIENCE_SECONDS = 120


class _SecureConnection(http.client.HTTPConnection):
    """A certificate names its holder's role, whatever the host is called."""

    def __init__(self, address: str, timeout: float | None, context: ssl.SSLContext, role: str) -> None:
        super().__init__(address, timeout=timeout)
        self._secure, self._role = context, role

    def connect(self) -> None:
        self.sock = self._secure.wrap_socket(socket.create_connection((self.host, self.port), self.timeout), server_hostname=self._role)


class _Client:
    _role = ""

    def __init__(self, address: str, tls: FilePath | None = None) -> None:
        """`address` is HOST:PORT or a URL. Beyond loopback, `tls` is a folder of keys from `adopt certs`."""
        url = urllib.parse.urlsplit(address if "//" in address else "//" + address)
        if url.scheme == "https" and tls is None:
            raise ServiceError(f"{address} needs tls=, a folder of keys from adopt certs")
        self._address = url.netloc
        self._context = None if tls is None else _context_of(Path(tls))

    @contextlib.contextmanager
    def _open(
        self, method: str, route: str, body: bytes | None = None, headers: Mapping[str, str] | None = None, wait: float | None = _PATIENCE_SECONDS,
    ) -> Iterator[http.client.HTTPResponse]:
        if self._context is None:
            connection = http.client.HTTPConnection(self._address, timeout=wait)
        else:
            connection = _SecureConnection(self._address, wait, self._context, self._role)
        try:
            connection.request(method, route, body, dict(headers or {}))
            with connection.getresponse() as response:
                if response.status >= http.client.MULTIPLE_CHOICES:
                    raise ServiceError(_cause(response), response.status)
                yield response
        except (OSError, http.client.HTTPException) as error:
            raise ServiceError(f"no answer from {self._address}: {error}") from error
        finally:
            connection.close()

    def _get(self, route: str, wait: float | None = _PATIENCE_SECONDS) -> Any:
        with self._open("GET", route, wait=wait) as response:
            return json.load(response)

    def _change(self, method: str, route: str, body: bytes, media_type: str, if_version: int | None) -> int:
        condition = {} if if_version is None else {"If-Match": f'"{if_version}"'}
        with self._open(method, route, body, {"Content-Type": media_type, **condition}) as response:
            accepted = json.load(response)
        for warning in accepted.get("warnings") or ():
            warnings.warn(warning, AdoptWarning, stacklevel=4)
        return int(accepted["version"])

    def _put(self, route: str, problem: Problem | FilePath, if_version: int | None) -> int:
        body = text_of(problem) if isinstance(problem, Problem) else Path(problem).read_bytes()
        return self._change("PUT", route, body, "application/octet-stream", if_version)

    def _patch(self, route: str, patch: Mapping[str, Any], if_version: int | None) -> int:
        return self._change("PATCH", route, json.dumps(patch, ensure_ascii=False).encode(), "application/merge-patch+json", if_version)

    def _plan(self, route: str, version: int | None, wait: float | None) -> Result:
        return Result(self._get(route if version is None else f"{route}?version={version}", wait))


def _context_of(folder: Path) -> ssl.SSLContext:
    stem = "client" if (folder / "client.crt").exists() else "node"
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        context.load_verify_locations(folder / "ca.crt")
        context.load_cert_chain(folder / f"{stem}.crt", folder / f"{stem}.key")
    except OSError as error:
        raise ServiceError(f"cannot use the keys in {folder}: {error}") from error
    return context


def _cause(response: http.client.HTTPResponse) -> str:
    text = response.read().decode(errors="replace")
    try:
        return str(json.loads(text)["error"])
    except (ValueError, KeyError, TypeError):
        return text.strip() or response.reason


class Service(_Client):
    """A client of `adopt serve`. A change returns its version, and with `if_version` is refused unless that one is in force."""

    _role = "adopt-service"

    def problems(self) -> Any:
        """Returns the service's list of problems, as its JSON."""
        return self._get("/v1/problems")

    def put(self, name: str, problem: Problem | FilePath, *, if_version: int | None = None, **settings: Any) -> int:
        """Stores a problem or a file. The settings are as in `adopt.solve`, but for those that name a file or an address."""
        choices = {key: choices_as_text(settings.get(key)) for key in ("fix", "forbid")}
        query = urllib.parse.urlencode(list(settings_as_text({**settings, **choices})))
        return self._put(_route(name) + f"?{query}" * bool(query), problem, if_version)

    def patch(self, name: str, patch: Mapping[str, Any], *, if_version: int | None = None) -> int:
        """Merges a dict into the problem's YAML form. None removes a key."""
        return self._patch(_route(name), patch, if_version)

    def plan(self, name: str, version: int | None = None, *, wait: float | None = None) -> Result:
        """Returns the best plan so far, or waits up to `wait` seconds for the finished one of a version or a later one."""
        return self._plan(_route(name) + "/plan", version, wait)

    def events(self, name: str) -> Iterator[tuple[str, Any]]:
        """Yields the kind and the JSON of each event, as bounds and better plans come."""
        with self._open("GET", _route(name) + "/events", wait=None) as response:
            kind, data = "message", ""
            for line in response:
                key, _, value = line.decode().rstrip("\r\n").partition(":")
                if key == "event":
                    kind = value.strip()
                elif key == "data":
                    data += value
                elif not line.strip() and data:
                    yield kind, json.loads(data)
                    kind, data = "message", ""

    def get(self, name: str) -> Problem:
        with self._open("GET", _route(name)) as response:
            text = response.read()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "problem.yaml")
            path.write_bytes(text)
            return load(path)

    def delete(self, name: str) -> None:
        with self._open("DELETE", _route(name)):
            pass


def _route(name: str) -> str:
    return "/v1/problems/" + urllib.parse.quote(name, safe="")


class Node(_Client):
    """An owner's client of its own node's `--api`. The methods are those of `Service`, on the node's part."""

    _role = "adopt-node"

    def put(self, part: Problem | FilePath, *, if_version: int | None = None) -> int:
        return self._put("/v1/part", part, if_version)

    def patch(self, patch: Mapping[str, Any], *, if_version: int | None = None) -> int:
        return self._patch("/v1/part", patch, if_version)

    def plan(self, version: int | None = None, *, wait: float | None = None) -> Result:
        return self._plan("/v1/plan", version, wait)
