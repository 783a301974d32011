"""The HTTP and WebSocket API, and the pages."""

import json
import mimetypes
import socket
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Final, NamedTuple

import hypercorn.trio
import trio
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket, WebSocketDisconnect

from codeline.errors import Problem, Unusable
from office.panel import tables
from office.panel.guards import Access, Guards, refusal
from office.panel.source import Clock, PaceChange, Source, refuse
from office.panel.tables import Json

LARGEST_BODY_BYTES: Final = 64 * 1024
MOST_WATCHERS: Final = 64

_STATIC: Final = Path(__file__).with_name("static")
_PATCH_EVERY_S: Final = 0.04
_BODY_WITHIN_S: Final = 30
_DEEPEST: Final = 8
_TRY_AGAIN_LATER: Final = 1013
# The system's own table may lack these or have them wrong, and browsers insist for modules.
_TYPES: Final = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_DOCUMENT_POLICY: Final = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"
}


class Document(NamedTuple):
    """Something that is made on request, from the query. That may be slow, and has a thread."""

    media_type: str
    make: Callable[[Mapping[str, str]], bytes]


async def serve(
    source: Source, documents: Mapping[str, Document], listener: socket.socket, access: Access
) -> None:
    """Serve the API and the pages until the source ends."""
    config = hypercorn.Config()
    config.bind = [f"fd://{listener.detach()}"]
    config.loglevel = "ERROR"
    config.include_server_header = False
    config.websocket_max_message_size = 1024
    config.websocket_ping_interval = 20  # to find out a tablet that has gone without a word
    app: Any = Guards(_Api(source).app(documents), access)
    async with trio.open_nursery() as nursery:
        nursery.start_soon(hypercorn.trio.serve, app, config)
        await source.keep_up()
        await trio.sleep(2 * _PATCH_EVERY_S)  # for the last patch
        nursery.cancel_scope.cancel()


class _Api:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._pages = StaticFiles(directory=_STATIC)
        self._watchers = 0
        self._drawing = trio.Lock()

    def app(self, documents: Mapping[str, Document]) -> Starlette:
        for suffix, media_type in _TYPES.items():
            mimetypes.add_type(media_type, suffix)
        routes = [
            Route("/", partial(_html, "index.html")),
            Route("/maintainer", partial(_html, "maintainer/index.html")),
            Route("/static/{path:path}", self._page),
            Route("/api/network", self._network),
            Route("/api/state", self._state),
            WebSocketRoute("/api/live", partial(self._attend, self._keep_told)),
            WebSocketRoute("/api/ear", self._ear),
            Route("/api/orders", self._order, methods=["POST"]),
            Route("/api/time", self._time, methods=["POST"]),
            Route("/api/tokens", self._token, methods=["POST"]),
            *(Route(f"/api/{name}", partial(self._make, it)) for name, it in documents.items()),
        ]
        handlers = dict.fromkeys((Unusable, HTTPException, ClientDisconnect), _refusal)
        return Starlette(routes=routes, exception_handlers=handlers)

    async def _page(self, request: Request) -> Response:
        try:
            return await self._pages.get_response(request.path_params["path"], request.scope)
        except (OSError, ValueError):  # no file could have such a name
            raise HTTPException(404) from None

    async def _network(self, _: Request) -> Response:
        return _answer(self._source.network)

    async def _state(self, _: Request) -> Response:
        return _answer({"clock": self._source.clock()._asdict(), "state": self._source.state()})

    async def _order(self, request: Request) -> Response:
        return _answer({"t": await self._source.order(await _body(request))})

    async def _time(self, request: Request) -> Response:
        clock = await self._source.change_pace(PaceChange.read(await _body(request)))
        return _answer({"clock": clock._asdict()})

    async def _token(self, request: Request) -> Response:
        body = await _body(request)
        self._source.put_token(body.get("place"), body.get("text"))
        return _answer({})

    async def _make(self, document: Document, request: Request) -> Response:
        async with self._drawing:
            query = dict(request.query_params)
            data = await trio.to_thread.run_sync(document.make, query, abandon_on_cancel=True)
        return Response(data, headers=_DOCUMENT_POLICY, media_type=document.media_type)

    async def _ear(self, client: WebSocket) -> None:
        phone, network = client.query_params.get("phone", ""), self._source.network
        if phone not in network["telephones"] or network["mode"] != "live":
            await client.close()
        else:
            await self._attend(partial(self._keep_sounding, phone), client)

    async def _keep_sounding(self, phone: str, client: WebSocket) -> None:
        with self._source.receivers.listening(phone) as sound, suppress(WebSocketDisconnect):
            async for message in sound:
                await client.send_bytes(message)

    async def _attend(
        self, tell: Callable[[WebSocket], Awaitable[None]], client: WebSocket
    ) -> None:
        await client.accept()
        if self._watchers >= MOST_WATCHERS:
            return await client.close(_TRY_AGAIN_LATER, f"{MOST_WATCHERS} are watching already")
        self._watchers += 1
        try:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(tell, client)
                while (await client.receive())["type"] != "websocket.disconnect":
                    pass
                nursery.cancel_scope.cancel()
        finally:
            self._watchers -= 1

    async def _keep_told(self, client: WebSocket) -> None:
        """Nothing is queued: when the client can take more, it gets what differs by then."""
        source = self._source
        news, clock, told = source.news, source.clock(), tables.copy(source.state())
        message: Json | None = {"type": "snapshot", "network": source.network, "state": told}
        with suppress(WebSocketDisconnect):
            while True:
                if message:
                    await client.send_text(_text(message | {"clock": clock._asdict()}))
                await trio.sleep(_PATCH_EVERY_S)
                await news.wait()
                before, state = clock, tables.copy(source.state())
                news, clock = source.news, source.clock()
                changes, told = tables.patch(told, state), state
                quiet = not changes and _foreseen(before, clock) and clock.length is None
                message = None if quiet else {"type": "patch", "state": changes}


def _html(name: str, _: Request) -> Response:
    return HTMLResponse((_STATIC / name).read_bytes())


def _foreseen(before: Clock, clock: Clock) -> bool:
    return clock == (before if clock.paused else before._replace(t=clock.t))


def _text(value: Json) -> str:
    return json.dumps(value, separators=(",", ":"))


def _answer(value: Json) -> Response:
    return Response(_text(value), media_type="application/json")


async def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        cause = error.detail.lower()
        return refusal(error.status_code, [Problem(None, cause, "See docs/reference/api.md.")])
    return refusal(400, error.problems if isinstance(error, Unusable) else [])


async def _body(request: Request) -> Json:
    # A form on another site cannot send this type without asking first.
    if request.headers.get("content-type", "").split(";")[0].strip().lower() != "application/json":
        raise HTTPException(415, "the body must be sent as application/json")
    data = b""
    with trio.move_on_after(_BODY_WITHIN_S) as waiting:
        async for chunk in request.stream():
            if len(data := data + chunk) > LARGEST_BODY_BYTES:
                raise HTTPException(413, f"the body is past {LARGEST_BODY_BYTES:,} bytes")
    if waiting.cancelled_caught:
        raise HTTPException(408, "the body did not come")
    try:
        body = json.loads(data)
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        refuse("the body is not a JSON object", 'Send such as {"clear": "all"}.')
    level: list[Any] = [body]
    for _ in range(_DEEPEST):
        nested = (node.values() if isinstance(node, dict) else node for node in level)
        level = [value for values in nested for value in values if isinstance(value, dict | list)]
    if level:
        refuse(f"the body is nested more than {_DEEPEST} deep", "See docs/reference/api.md.")
    return body
