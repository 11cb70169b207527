"""Downloads, from a server of the test's own on loopback."""

import hashlib
import socket
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.download import ATTEMPTS, download, download_all
from mfdiffusion.importing.origin import Download
from mfdiffusion.studies.common.archive import write_zip


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def archive(tmp_path):
    write_zip(tmp_path / "served.zip", {"file.txt": b"content"})
    return (tmp_path / "served.zip").read_bytes()


@pytest.fixture
def agents():
    return []


@pytest.fixture
def serve(agents):
    """Gives an address that answers with each (status, body, announced length) in turn."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            agents.append(self.headers["User-Agent"])
            status, body, *length = answers.pop(0)
            self.send_response(status)
            self.send_header("Content-Length", str(length[0] if length else len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield lambda *more: answers.extend(more) or f"http://127.0.0.1:{server.server_port}/data"
    server.shutdown()
    server.server_close()


def source(archive, *urls, name="data.zip"):
    return Download(name, urls, "md5:" + hashlib.md5(archive).hexdigest(), "the landing page")


def test_retries_after_a_server_error_and_a_broken_transfer(tmp_path, serve, archive):
    url, waits = serve((503, b""), (200, archive[:9], len(archive)), (200, archive)), []
    assert download(source(archive, url), tmp_path / "d", waits.append).read_bytes() == archive
    assert waits == [1, 2]


def test_moves_to_the_next_address_and_keeps_a_good_file(tmp_path, serve, archive):
    url = serve((404, b""), (200, archive))
    for _ in range(2):  # The server has no answer for a second download.
        assert download(source(archive, url, url), tmp_path / "d").read_bytes() == archive


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (lambda _: b"<!DOCTYPE html><p>Sign the guestbook", "a web page"),
        (lambda archive: archive[:30], "not a whole zip"),
        (lambda archive: archive.replace(b"file.txt", b"evil.txt"), "md5 checksum is"),
    ],
)
def test_a_wrong_answer_is_named_and_not_kept(tmp_path, serve, archive, body, message):
    with pytest.raises(InputError, match=f"(?s){message}.*the landing page"):
        download(source(archive, serve((200, body(archive)))), tmp_path / "d")
    assert not list((tmp_path / "d").iterdir())


@pytest.mark.parametrize(("status", "cause"), [(400, "guestbook"), (403, "refuses downloads")])
def test_we_give_our_name_and_explain_a_refusal(tmp_path, serve, agents, archive, status, cause):
    with pytest.raises(InputError, match=f"(?s)answered {status}: [^\n]*{cause}.*in a browser"):
        download(source(archive, serve((status, b""))), tmp_path)
    assert [agent.split("/")[0] for agent in agents] == ["mfdiffusion"]


def test_no_connection(tmp_path, archive):
    waits = []
    with socket.socket() as closed:  # Ours, and not listening.
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/data"
        with pytest.raises(InputError, match="is the network up"):
            download(source(archive, url), tmp_path, waits.append)
    assert len(waits) == ATTEMPTS - 1


def test_a_different_file_of_the_users_is_not_overwritten(tmp_path, serve, archive):
    (tmp_path / "data.zip").write_bytes(b"mine")
    with pytest.raises(InputError, match="already there"):
        download(source(archive, serve()), tmp_path)
    assert (tmp_path / "data.zip").read_bytes() == b"mine"


def test_the_second_data_set_is_optional(tmp_path, serve, archive, capsys):
    url = serve((200, archive), (404, b""))
    other = replace(source(archive, url, name="other.zip"), optional_for="Social Quilts")
    download_all(tmp_path, [source(archive, url), other])
    assert "Going on without Social Quilts" in capsys.readouterr().err
    assert (tmp_path / "data.zip").exists()
