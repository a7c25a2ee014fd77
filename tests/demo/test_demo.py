"""The demo command, as a visitor meets it."""

import socket
import time
from contextlib import contextmanager

import httpx
import psycopg

from config.stack.directory import DataDirectory


@contextmanager
def visiting(launcher, *arguments):
    with launcher.running("demo", "--port", 0, *arguments) as demo:
        url = demo.stdout.readline().strip()
        assert url.startswith("http://127.0.0.1:")
        with httpx.Client(base_url=url, trust_env=False, timeout=60) as browser:
            assert browser.get("/healthz").status_code == 200
            browser.get("/sign-in/")
            yield browser
        demo.terminate()
        assert demo.wait(60) == 0


def click(browser, address, **fields):
    response = browser.post(
        address, data=fields, headers={"X-CSRFToken": browser.cookies["csrftoken"]}
    )
    assert response.status_code == 302, response.text
    return response.headers["Location"]


def ask(data_dir, query):
    with psycopg.connect(DataDirectory(data_dir).published()["DATABASE_URL"]) as database:
        return database.execute(query).fetchone()[0]


def test_a_visitor_signs_in_closes_the_round_and_starts_afresh(launcher):
    with visiting(launcher) as browser:
        click(browser, "/demo/sign-in/", persona="bidder")
        assert "/demo/close/D2-R2/" in browser.get("/notices/").text
        assert click(browser, "/demo/close/D2-R2/") == "/rounds/D2-R2/"
        assert "Close the round now" not in browser.get("/notices/").text
        assert click(browser, "/demo/afresh/") == "/rounds/D3-R2/"
        assert "/demo/close/D3-R2/" in browser.get("/notices/").text
    assert launcher.leftovers() == []


def test_a_kept_demo_resumes_where_it_was_and_its_robots_bid_by_themselves(launcher):
    data_dir, submissions = launcher.scratch / "kept", "SELECT count(*) FROM auctions_submission"
    with visiting(launcher, "--data-dir", data_dir):
        at_first = ask(data_dir, submissions)
    with visiting(launcher, "--data-dir", data_dir):
        assert ask(data_dir, "SELECT count(*) FROM auctions_default") == 2
        deadline = time.monotonic() + 60
        while ask(data_dir, submissions) == at_first:
            assert time.monotonic() < deadline
            time.sleep(0.2)
    assert launcher.leftovers() == ["kept"]


def test_a_port_that_was_asked_for_and_is_taken_is_refused(launcher):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = launcher.run("demo", "--port", taken.getsockname()[1])
    assert (result.returncode, result.stdout) == (1, "")
    assert "Choose another with --port" in result.stderr


def test_a_directory_of_real_data_is_refused(launcher, tmp_path):
    DataDirectory(tmp_path).claim("real")
    result = launcher.run("demo", "--data-dir", tmp_path)
    assert result.returncode == 1
    assert "holds real data" in result.stderr
