"""The marking page on Jupyter Server, which brings the token, the cookie and the XSRF check."""

import asyncio
import errno
import logging
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import click
from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.serverapp import ServerApp
from tornado import ioloop, web
from traitlets.config import Config

from ..errors import UserError
from ..reports.markdown import markdown
from ..reports.pages import render
from .changes import Action
from .holds import Holds
from .packs import STATIC, out_in_packs
from .unit import UnitMarking

_TYPES = {".js": "text/javascript", ".css": "text/css"}
# Whatever got past the escaping could still run no script, and reach no other host.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class _Handler(JupyterHandler):
    @property
    def content_security_policy(self) -> str:
        return _POLICY

    @property
    def marking(self) -> UnitMarking:
        return self.settings["marking"]

    @property
    def with_names(self) -> bool:
        return self.get_argument("names", "") == "1"

    async def work(self, task: Callable[..., Any], *args: Any) -> Any:
        """In the one thread that holds the gradebook, so that a wait for it delays no picture."""
        try:
            return await asyncio.wrap_future(self.settings["thread"].submit(task, *args))
        except UserError as error:
            self.set_status(409)
            raise web.Finish({"message": error.message}) from None
        except (KeyError, TypeError, AttributeError) as error:
            raise web.HTTPError(400, f"The request does not fit this unit: {error!r}") from None


class _Page(_Handler):
    @web.authenticated
    def get(self) -> None:
        self.finish(
            render("mark.html", marking=self.marking, pack=None, xsrf=self.xsrf_token.decode())
        )


class _Asset(_Handler):
    @web.authenticated
    def get(self, name: str) -> None:
        if not (path := STATIC / name).is_file():
            raise web.HTTPError(404)
        self.set_header("Content-Type", f"{_TYPES[path.suffix]}; charset=utf-8")
        self.finish(path.read_bytes())


class _Picture(_Handler):
    @web.authenticated
    def get(self, key: str) -> None:
        if key not in self.marking.answers.pictures:
            raise web.HTTPError(404)
        kind, content = self.marking.answers.pictures[key]
        self.set_header("Content-Type", kind)
        self.set_header("Cache-Control", "private, max-age=86400, immutable")
        self.finish(content)


class _Download(_Handler):
    @web.authenticated
    async def get(self, notebook: str) -> None:
        """Only ever as a download, so that a student's HTML never runs at this address."""
        path = await self.work(self.marking.file, notebook, self.get_argument("name"))
        self.set_header("Content-Type", "application/octet-stream")
        self.set_attachment_header(path.name)
        self.finish(path.read_bytes())


class _Api(_Handler, APIHandler):
    @web.authenticated
    async def get(self, topic: str) -> None:
        marking, key = self.marking, self.get_argument("key", "")
        if topic == "state":
            state = await self.work(marking.state, self.with_names)
            self.finish(state | {"inPacks": out_in_packs(marking.course, marking.unit)})
        elif topic == "review":
            self.finish(await self.work(marking.review, self.with_names, key))
        elif topic == "history" and key.isdigit():
            self.finish({"html": await self.work(marking.history, self.with_names, int(key))})
        elif topic == "notebook":
            self.finish({"html": "".join(await self.work(marking.cells, key, self.with_names))})
        elif topic == "answer" and key in marking.answers.by_key:
            self.finish({"html": marking.answer(key)})
        else:
            raise web.HTTPError(404)

    @web.authenticated
    async def post(self, topic: str) -> None:
        marking, body = self.marking, self.get_json_body() or {}
        if topic == "action":
            outcomes = await self.work(lambda: marking.save([Action.read(body)]))
            self.finish({"refusal": next((one.why for one in outcomes if one.why), "")})
        elif topic == "hold":
            page, marker, wanted = (body.get(name, "") for name in ("page", "marker", "wanted"))
            self.finish(self.settings["holds"].ask(str(page), str(marker), map(str, wanted)))
        elif topic == "preview":
            self.finish({"html": markdown(str(body.get("text", "")))})
        else:
            raise web.HTTPError(404)


class _Server(ServerApp):
    default_services: Any = ("auth",)  # no kernels, terminals or files

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Settings that open a user's JupyterLab to the network must not open the marks too."""

    def _handle_sigint(self, *args: Any) -> None:
        self._signal_stop(*args)  # every change is saved already, so there is nothing to confirm


def serve(
    open_unit: Callable[[], UnitMarking], ip: str, port: int | None, open_browser: bool
) -> None:
    thread = ThreadPoolExecutor(1)
    marking = thread.submit(open_unit).result()
    thread.submit(marking.state).result()  # read the answers before the marker is waiting for them
    settings = {"ip": ip, "port": _free_port(ip, port), "port_retries": 0, "allow_root": True}
    settings |= {"default_url": "/mark", "terminals_enabled": False, "root_dir": str(STATIC)}
    settings |= {"open_browser": open_browser}
    config = Config(ServerApp=settings, ContentsManager={"files_handler_class": None})
    server = _Server.instance(config=config, log_level=logging.ERROR)
    # Jupyter announces its address as a critical message. We print our own.
    server.log.addFilter(lambda record: record.levelno < logging.CRITICAL)
    server.initialize(argv=[], find_extensions=False)
    server.web_app.settings |= {"marking": marking, "thread": thread, "holds": Holds()}
    server.web_app.add_handlers(
        ".*$",
        [
            ("/mark", _Page),
            (r"/mark/static/(\w+\.(?:js|css))", _Asset),
            (r"/mark/picture/(\w+)", _Picture),
            (r"/mark/file/(\w+)", _Download),
            (r"/mark/api/(\w+)", _Api),
        ],
    )
    address = f"{server.connection_url}mark?token={server.identity_provider.token}"

    def announce() -> None:
        click.echo(f"Marking {marking.unit} at {address}")
        click.echo("Each change is saved at once. Press Ctrl-C here when you have finished.")

    async def write_some_feedback() -> None:
        with suppress(UserError):  # settings in mid-edit; the pages are tried again
            await asyncio.wrap_future(thread.submit(marking.write_feedback, 5))

    server.io_loop.add_callback(announce)
    ioloop.PeriodicCallback(write_some_feedback, 500).start()
    try:
        server.start()
    finally:
        thread.submit(marking.close).result()


def _free_port(ip: str, port: int | None) -> int:
    try:
        family = socket.AF_INET6 if ":" in ip else socket.AF_INET
        with socket.create_server((ip, port or 0), family=family) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        advice = " Leave out --port to get a free one." * (error.errno == errno.EADDRINUSE)
        raise UserError(
            f"Cannot listen on {ip}, port {port or 'any'}: {error.strerror}.{advice}"
        ) from None
