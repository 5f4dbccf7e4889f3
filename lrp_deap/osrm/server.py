"""Asking an OSRM server, with time-outs and a few retries.

Positions go only to the address given: no proxy is used, and no redirection is followed.
"""

import json
import logging
import re
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote, urlencode

import urllib3
from urllib3.exceptions import HTTPError, NewConnectionError

from lrp_deap.files.problems import shown
from lrp_deap.model.errors import InputError
from lrp_deap.version import VERSION

Place = tuple[float, float]  # longitude and latitude
Answer = TypeVar("Answer")


class Patience(NamedTuple):
    """In seconds."""

    connecting: float = 5
    reply: float = 30  # for its first byte, and again for the rest
    pauses: tuple[float, ...] = (0.5, 1, 3)  # before each retry
    longest_pause: float = 30  # if the server asks for one


PATIENCE = Patience()
MOST_BYTES, CHUNK = 100_000_000, 1 << 16
_COORDINATE = re.compile(r"coordinate (\d{1,9})")
_TOO_LONG, _BUSY = (413, 414, 431), (408, 429, 500, 502, 503, 504)


class ServerError(InputError):
    """`code` is OSRM's own, if it gave one."""

    code = ""


class NoRoadNearError(ServerError):
    """The server finds no road near a place. `number` is its index in the request."""

    def __init__(self, number: int) -> None:
        super().__init__('The OSRM server refuses with "NoSegment": a site is too far from a road.')
        self.number = number
        self.place: Place | None = None


class _TemporaryError(Exception):
    def __init__(self, cause: str, pause: float = 0) -> None:
        super().__init__(cause)
        self.pause = pause


def _credentials(auth: str) -> str:
    """Give the characters that urllib3 sends as Latin-1. What that lacks goes as UTF-8."""
    text = unquote(auth)
    return text if max(map(ord, text)) < 256 else unquote(auth, encoding="latin-1")


class Server:
    """`address` is the URL without any password."""

    def __init__(self, url: str) -> None:
        try:
            parts = urllib3.util.parse_url(url.strip())
        except (ValueError, AttributeError):
            parts = urllib3.util.Url()
        if parts.scheme not in ("http", "https") or not parts.host or parts.query or parts.fragment:
            raise InputError("osrm: give a server's address, such as http://127.0.0.1:5000.")
        self.address = parts._replace(auth=None).url.rstrip("/")
        headers = urllib3.make_headers(
            accept_encoding=True,
            user_agent=f"lrp-deap/{VERSION}",
            basic_auth=parts.auth and _credentials(parts.auth),
        )
        timeout = urllib3.Timeout(connect=PATIENCE.connecting, read=PATIENCE.reply)
        self._pool = urllib3.PoolManager(headers=headers, retries=False, timeout=timeout)

    def close(self) -> None:
        self._pool.clear()

    def ask(
        self,
        service: str,
        places: Sequence[Place],
        options: dict[str, str],
        read: Callable[[dict[str, Any]], Answer],
    ) -> Answer:
        """`read` takes the answer from a reply, and raises ValueError if it is not all there."""
        positions = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in places)
        query = urlencode(options, safe=",")  # some proxies take a bare ";" for "&"
        url = f"{self.address}/{service}/v1/driving/{positions}?{query}"
        pauses = iter(PATIENCE.pauses)
        while True:
            try:
                return self._attempt(url, read)
            except NoRoadNearError as error:
                error.place = places[error.number] if error.number in range(len(places)) else None
                raise
            except _TemporaryError as error:
                if (pause := next(pauses, None)) is None:
                    raise self.error(f"{error}, in {len(PATIENCE.pauses) + 1} tries.") from None
                logging.getLogger(__name__).info("%s %s. Trying again.", self.address, error)
                time.sleep(min(max(pause, error.pause), PATIENCE.longest_pause))

    def error(self, cause: str, code: str = "") -> ServerError:
        error = ServerError(f"The OSRM server {self.address} {cause}")
        error.code = code
        return error

    def _attempt(self, url: str, read: Callable[[dict[str, Any]], Answer]) -> Answer:
        reply, body = self._get(url)
        if reply.status in _TOO_LONG:
            raise self.error(f"finds the request too long (HTTP {reply.status}).", "TooBig")
        if reply.status in _BUSY:
            pause = reply.headers.get("Retry-After", "")
            raise _TemporaryError(
                f"answers HTTP {reply.status}", float(pause) if pause.isdecimal() else 0
            )
        if target := reply.get_redirect_location():
            where = shown(target.split("/v1/")[0].rsplit("/", 1)[0] if "/v1/" in target else target)
            raise self.error(f"redirects to {where}. If you trust that address, give it instead.")
        try:
            content = json.loads(body)
        except (ValueError, RecursionError):
            if reply.status == 200 and body.lstrip()[:1] in (b"{", b""):
                raise _TemporaryError("breaks off its reply") from None
            content = None
        if not isinstance(content, dict) or not isinstance(code := content.get("code"), str):
            start = shown(body[:200].decode(errors="replace"))
            raise InputError(
                f"{self.address} does not answer as an OSRM server does: HTTP {reply.status}, "
                f"{start}. Give the address that comes before /table/v1."
            )
        if code == "NoSegment" and (named := _COORDINATE.search(str(content.get("message")))):
            raise NoRoadNearError(int(named[1]))
        if code != "Ok":
            raise self.error(f"refuses with {shown(code)}: {shown(content.get('message'))}.", code)
        try:
            return read(content)
        except KeyError as error:
            raise _TemporaryError(f"sends a reply without {error}") from None
        except (ValueError, TypeError, IndexError, AttributeError, OverflowError):
            raise _TemporaryError("sends a reply that does not fit the request") from None

    def _get(self, url: str) -> tuple[urllib3.BaseHTTPResponse, bytes]:
        try:
            reply = self._pool.request("GET", url, redirect=False, preload_content=False)
            body, deadline = bytearray(), time.monotonic() + PATIENCE.reply
            while chunk := reply.read1(CHUNK, decode_content=True):
                body += chunk
                if time.monotonic() > deadline or len(body) > MOST_BYTES:
                    reply.close()
                    raise _TemporaryError("does not finish its reply")
            reply.release_conn()
        except NewConnectionError as error:
            cause = getattr(error.__cause__, "strerror", None) or "no connection"
            raise _TemporaryError(f"cannot be reached ({cause})") from None
        except urllib3.exceptions.TimeoutError:
            raise _TemporaryError("does not answer in time") from None
        except urllib3.exceptions.SSLError as error:
            raise self.error(f"gives no secure connection: {error}") from None
        except HTTPError:
            raise _TemporaryError("breaks off its reply, or does not speak HTTP") from None
        return reply, bytes(body)
