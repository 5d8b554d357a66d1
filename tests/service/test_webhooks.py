"""Webhooks, against a receiver on loopback."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from tandem_solver.errors import InputError
from tandem_store.deleting import purge_jobs
from tandem_store.ending import cancel_job
from tandem_store.jobs import get_job, list_jobs
from tandem_store.settings import Settings
from tandem_store.webhooks import callback_fault, claim_delivery, retry_delay
from tandem_worker.delivery import deliver_due
from tests.processes import wait_for
from tests.service.stores import SECRET, finish_all, metric, open_store, sql, submit

TRICKLE, HANG_UP = "trickle", "hang up"


class Receiver(ThreadingHTTPServer):
    """Gives the `answers` in turn, and then 204."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}/hook?plant=1"
        self.answers, self.calls = [], []
        self.closing = threading.Event()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        self.server.calls.append((self.path, dict(self.headers), body))
        answer = self.server.answers.pop(0) if self.server.answers else 204
        if answer == TRICKLE:
            with suppress(OSError):
                self.wfile.write(b"HTTP/1.1 200 OK\r\nslow: ")
                while not self.server.closing.wait(0.05):
                    self.wfile.write(b"x")
        elif answer != HANG_UP:
            self.send_response(answer)
            self.send_header("location", "/elsewhere")
            self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def allowed(receiver):
    return {"webhook_hosts": receiver.host, "webhook_secret": SECRET}


@pytest.fixture
def store(database_url, broker_url, allowed):
    slow_retries = {"webhook_retry_seconds": 600, "webhook_max_attempts": 3}
    with open_store(database_url, broker_url, **allowed, **slow_retries) as store:
        yield store


def ended_job(store, receiver):
    job_id = submit(store, loops=2, job={"callback_url": receiver.url, "reference": "Werk S\u00fcd"})
    finish_all(store)
    return job_id


def deliver_now(store):
    sql(store, "UPDATE webhooks SET next_attempt_at = now() WHERE status = 'pending'")
    deliver_due(store)


def test_a_worker_calls_back_with_a_signature_that_standardwebhooks_accepts(deployment, receiver, allowed):
    deployment.start_worker(**allowed)
    with open_store(deployment.database_url, deployment.broker_url, **allowed) as store:
        job = {"callback_url": receiver.url, "reference": "Werk S\u00fcd"}
        job_id = submit(store, loops=5, algorithm="msets", job=job)
        wait_for(lambda: get_job(store, job_id).webhook.status == "delivered")

    ((path, headers, body),) = receiver.calls
    message = Webhook(SECRET).verify(body, headers)
    assert (path, message["type"]) == ("/hook?plant=1", "job.succeeded")
    assert (message["data"]["id"], message["data"]["reference"]) == (job_id, "Werk S\u00fcd")
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(body + b" ", headers)


def test_nothing_is_sent_until_the_job_ends_and_a_cancel_ends_it(store, receiver):
    job_id = submit(store, job={"callback_url": receiver.url})
    deliver_due(store)
    assert (get_job(store, job_id).webhook.status, receiver.calls) == ("waiting", [])

    assert cancel_job(store, job_id).webhook.status == "pending"
    deliver_due(store)
    assert [json.loads(body)["type"] for _, _, body in receiver.calls] == ["job.cancelled"]


def test_a_retry_waits_and_then_repeats_the_same_message(store, receiver):
    receiver.answers = [500, HANG_UP]
    job_id = ended_job(store, receiver)

    deliver_due(store)
    deliver_due(store)
    job = get_job(store, job_id)
    assert (job.webhook.status, job.webhook.attempts) == ("pending", 1)
    assert job.webhook.last_error == "The receiver answered 500."
    assert job.webhook.next_attempt_at >= job.finished_at + timedelta(seconds=600)
    assert purge_jobs(store, timedelta(0)) == 0

    deliver_now(store)
    deliver_now(store)
    state = get_job(store, job_id).webhook
    assert (state.status, state.attempts, state.last_error) == ("delivered", 3, None)
    assert len({(headers["webhook-id"], body) for _, headers, body in receiver.calls}) == 1
    assert metric(store, "tandem_webhook_attempts_total", outcome="retried") == 2


def test_redirects_are_not_followed_and_attempts_run_out(store, receiver):
    receiver.answers = [307, 308, 307]
    job_id = ended_job(store, receiver)

    for _ in range(4):
        deliver_now(store)

    state = get_job(store, job_id).webhook
    assert (state.status, state.next_attempt_at) == ("failed", None)
    assert "Redirects are not followed" in state.last_error
    assert [path for path, _, _ in receiver.calls] == ["/hook?plant=1"] * 3


def test_a_receiver_that_is_gone_is_not_called_again(store, receiver):
    receiver.answers = [410]
    job_id = ended_job(store, receiver)

    deliver_due(store)

    assert get_job(store, job_id).webhook.status == "failed"


def test_an_answer_that_never_ends_times_out(database_url, broker_url, receiver, allowed):
    receiver.answers = [TRICKLE]
    with open_store(database_url, broker_url, **allowed, webhook_timeout_seconds=0.3) as store:
        job_id = ended_job(store, receiver)

        deliver_due(store)

        assert get_job(store, job_id).webhook.last_error == "No answer within 0.3 s."


def test_racing_workers_send_each_webhook_once(store, receiver):
    ids = [ended_job(store, receiver) for _ in range(6)]

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(deliver_due, [store] * 4))

    assert sorted(json.loads(body)["data"]["id"] for _, _, body in receiver.calls) == sorted(ids)


def test_a_webhook_outlives_the_worker_that_took_it(store, receiver):
    job_id = ended_job(store, receiver)
    assert claim_delivery(store)
    assert claim_delivery(store) is None
    assert get_job(store, job_id).webhook.next_attempt_at is not None

    deliver_now(store)

    assert get_job(store, job_id).webhook.status == "delivered"


def test_without_an_allow_list_nothing_is_accepted_or_sent(store, receiver, database_url, broker_url):
    job_id = ended_job(store, receiver)

    with open_store(database_url, broker_url) as by_default:
        with pytest.raises(InputError, match=r"/callback_url.*TANDEM_WEBHOOK_HOSTS"):
            submit(by_default, job={"callback_url": receiver.url})
        deliver_due(by_default)

    assert [(job.id, job.webhook.status) for job in list_jobs(store).items] == [(job_id, "failed")]
    assert receiver.calls == []


def settings_with(**fields):
    return Settings(database_url="postgresql://", broker_url="redis://", **fields)


@pytest.mark.parametrize(
    ("url", "accepted"),
    [
        ("http://localhost/a", True),
        ("https://LOCALHOST:8443/a", True),
        ("https://127.0.0.1/a", True),
        ("http://[::1]:81/", True),
        ("http://127.0.0.1/a", False),
        ("http://127.0.0.2:443/", False),
        ("http://sub.localhost/", False),
        ("http://localhost@127.0.0.2/", False),
        ("http://user:password@localhost/", False),
        ("http://127.0.0.2#@localhost", False),
        ("http://localhost:99999/", False),
        ("http://localhost:0/", False),
        ("http://localhost/\r\nx: y", False),
        ("http://localhost/\0", False),
        ("ftp://localhost/", False),
        ("localhost", False),
        ("", False),
    ],
)
def test_the_allow_list_matches_whole_hosts_and_ports(url, accepted):
    settings = settings_with(webhook_hosts="LocalHost,127.0.0.1:443,[::1]", webhook_secret=SECRET)

    assert (callback_fault(settings, url) is None) == accepted


def test_retries_back_off_over_about_a_day():
    settings = settings_with()

    delays = [retry_delay(settings, n).total_seconds() for n in range(1, settings.webhook_max_attempts)]

    assert delays[:3] == [5, 10, 20]
    assert max(delays) == 6 * 3600
    assert round(sum(delays) / 3600) == 23
