"""The web server and its worker get SIGKILL together, and are started again."""

import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from invoices.models import BillingRun, Customer, ExitPoint, Invoice
from netzportal.jobs.locks import a_worker_is_alive
from netzportal.jobs.models import Job
from netzportal.jobs.running import run_waiting_jobs
from tests.faults import given
from tests.invoices.factories import make_operator
from tests.invoices.runs.given import drafted, network
from tests.processes import kill, serve, until

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("db")]


def crash(server):
    kill(server)
    until(lambda: not a_worker_is_alive())


def test_a_run_is_cut_off_while_drafting_and_while_issuing(start, holds, clerk):
    operator, points = network(6)
    holds.at("drafting", call=2)
    holds.at("issuing", call=2)
    server, address = serve(start, **holds.variables)
    given.post(address, clerk, given.START, **given.start_fields(operator))
    holds.caught("drafting")
    crash(server)
    run = BillingRun.objects.get()
    assert Invoice.objects.count() == 2
    assert given.NO_WORKER in clerk.get(given.page_of(run)).text

    server, address = serve(start, **holds.variables)
    holds.caught("drafting", 2)
    holds.release("drafting")
    given.post(address, clerk, given.page_of(run), **given.issue_fields(given.run_in("review")))
    holds.caught("issuing")
    crash(server)
    assert Invoice.objects.issued().count() == 2
    assert given.NO_WORKER in clerk.get(given.page_of(run)).text

    holds.at("issuing")
    serve(start, **holds.variables)
    holds.caught("issuing", 2)
    assert given.INTERRUPTED in clerk.get(given.page_of(run)).text
    holds.release("issuing")
    given.run_in("issued")
    given.assert_sound(points)


def test_a_click_on_issue_that_is_cut_off_leaves_the_run_to_review(start, holds, clerk):
    operator, points = network(3)
    run = drafted(operator)
    holds.at("starting")
    server, address = serve(start, **holds.variables)
    with ThreadPoolExecutor() as browser:
        fields = given.issue_fields(run)
        answer = browser.submit(given.post, address, clerk, given.page_of(run), **fields)
        holds.caught("starting")
        crash(server)
    assert isinstance(answer.exception(), OSError)
    assert BillingRun.objects.get().state == "review"
    assert not Job.objects.unfinished().exists()

    _server, address = serve(start)
    given.post(address, clerk, given.page_of(run), **fields)
    given.run_in("issued")
    given.assert_sound(points)


def test_an_import_that_is_cut_off_leaves_nothing_and_then_all(start, holds, clerk):
    make_operator()
    preview = clerk.post(given.IMPORT, {"file": given.points_file(300)}).url
    run_waiting_jobs()
    progress = clerk.post(clerk.get(preview).url).url
    holds.at("importing")
    server, _address = serve(start, **holds.variables)
    holds.caught("importing")
    crash(server)
    assert (ExitPoint.objects.count(), Customer.objects.count()) == (0, 0)
    assert given.NO_WORKER in clerk.get(progress).text

    serve(start, **holds.variables)
    holds.caught("importing", 2)
    assert given.INTERRUPTED in clerk.get(progress).text
    holds.release("importing")
    until(lambda: not Job.objects.unfinished().exists())
    assert "The file has been imported" in clerk.get(progress, follow=True).text
    assert (ExitPoint.objects.count(), ExitPoint.history.count()) == (300, 300)


def test_an_upload_that_breaks_off_starts_no_import(start, clerk):
    make_operator()
    _server, address = serve(start, "--no-worker")
    body = encode_multipart(BOUNDARY, {"file": given.points_file(300)})
    whole = given.request(address, clerk, given.IMPORT, body)
    headers = {"Host": whole.host, "Content-Type": MULTIPART_CONTENT, "Content-Length": len(body)}
    lines = (f"{name}: {value}\r\n" for name, value in (whole.headers | headers).items())
    head = f"POST {given.IMPORT} HTTP/1.1\r\n{''.join(lines)}\r\n".encode()

    def send(part):
        with socket.create_connection(("127.0.0.1", urlsplit(address).port), 90) as line:
            line.sendall(head + part)
            line.shutdown(socket.SHUT_WR)
            line.makefile("rb").read()

    # At the end of a row, where what has arrived is a valid table.
    send(body[: body.index(b"\n", len(body) // 2) + 1])
    assert not Job.objects.exists()
    send(body)
    assert Job.objects.count() == 1
