"""Downloads, from a server of the test's own on loopback."""

import hashlib
import shutil
import socket
import ssl
import subprocess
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
def server():
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        yield server


@pytest.fixture
def serve(server, agents):
    """Gives an address that answers with each (status, body, any headers) in turn."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            agents.append(self.headers["User-Agent"])
            status, body, *headers = answers.pop(0)
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **dict(*headers)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server.RequestHandlerClass = Handler
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield lambda *more: answers.extend(more) or f"http://127.0.0.1:{server.server_port}/data"
    server.shutdown()


def source(archive, *urls, name="data.zip"):
    return Download(name, urls, "md5:" + hashlib.md5(archive).hexdigest(), "the landing page")


def test_retries_after_a_server_error_and_a_broken_transfer(tmp_path, serve, archive):
    broken = 200, archive[:9], {"Content-Length": len(archive)}
    url, waits = serve((503, b""), broken, (200, archive)), []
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
        (lambda _: b"", "it is empty"),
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


def test_a_download_has_the_mode_of_any_new_file(tmp_path, serve, archive):
    (tmp_path / "plain").touch()
    file = download(source(archive, serve((200, archive))), tmp_path)
    assert file.stat().st_mode == (tmp_path / "plain").stat().st_mode


@pytest.mark.parametrize(
    ("asked", "seconds"), [("7", 7), ("Thu, 01 Jan 1970 00:01:00 GMT", 50), ("soon", 1), ("-3", 1)]
)
def test_retry_after_is_obeyed(tmp_path, serve, archive, monkeypatch, asked, seconds):
    monkeypatch.setattr("time.time", lambda: 10)
    url, waits = serve((429, b"", {"Retry-After": asked}), (200, archive)), []
    download(source(archive, url), tmp_path, waits.append)
    assert waits == [seconds]


def test_a_long_wait_is_left_to_the_user(tmp_path, serve, archive):
    url = serve((503, b"", {"Retry-After": 3600}))
    with pytest.raises(InputError, match="come back in 3,600 seconds"):
        download(source(archive, url), tmp_path, pytest.fail)


def test_an_empty_202_is_tried_again_and_named(tmp_path, serve, agents, archive):
    with pytest.raises(InputError, match="answered 202, without the file"):
        download(source(archive, serve(*[(202, b"")] * ATTEMPTS)), tmp_path, lambda _: None)
    assert len(agents) == ATTEMPTS


def test_a_server_that_speaks_no_tls(tmp_path, serve, archive):
    url = serve().replace("http:", "https:")
    with pytest.raises(InputError, match=r"secure connection \(TLS\) failed"):
        download(source(archive, url), tmp_path, lambda _: None)


@pytest.fixture
def self_signed(tmp_path, server):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl, to make a certificate")
    words = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out certificate"
    subprocess.run(words.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    server.socket = context.wrap_socket(server.socket, server_side=True)


def test_an_unknown_certificate_is_named_at_once(tmp_path, self_signed, serve, archive):
    with pytest.raises(InputError, match="certificate could not be verified"):
        download(source(archive, serve().replace("http:", "https:")), tmp_path, pytest.fail)
