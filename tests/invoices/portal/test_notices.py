import pytest
from django.core import mail
from django.core.management import call_command
from django.urls import reverse

from invoices.portal import notices
from invoices.runs import steps
from invoices.runs.operations import start_run
from netzportal.accounts.roles import Role
from netzportal.jobs.models import Job, State
from netzportal.jobs.running import run_job, run_waiting_jobs
from tests.invoices.billing_factories import (
    YEAR_END,
    billing_operator,
    make_billable_point,
    make_invoice,
)
from tests.invoices.factories import make_customer, make_operator
from tests.invoices.portal.given import client_of, mailed_path, make_access


@pytest.fixture
def customer(db):
    return make_customer(billing_operator())


@pytest.fixture
def issue(customer, django_capture_on_commit_callbacks):
    def issue_one(to=customer):
        with django_capture_on_commit_callbacks(execute=True):
            return make_invoice(customer.operators.get(), customer=to)

    return issue_one


def test_a_new_invoice_is_announced_by_a_job_and_only_once(customer, issue):
    issue()
    access = make_access(customer)
    invoice = issue()
    assert mail.outbox == []
    run_waiting_jobs()
    notices.start_notices(invoice.operator)
    run_waiting_jobs()
    (message,) = mail.outbox
    assert message.to == [access.email]
    assert message.subject.startswith("1 new invoice from")
    assert mailed_path() == reverse("portal:invoice", args=[customer.pk, invoice.pk])


def test_only_those_who_may_see_the_invoice_are_told(customer, issue):
    make_access(make_customer(customer.operators.get()))
    make_access(customer, operators=[make_operator("anderswo")])
    withdrawn, told = make_access(customer), make_access(customer)
    issue()
    withdrawn.withdrawn_at = withdrawn.accepted_at
    withdrawn.save()
    run_waiting_jobs()
    assert [message.to for message in mail.outbox] == [[told.email]]


def test_a_run_makes_one_mail_though_a_worker_is_free_between_its_chunks(customer, monkeypatch):
    operator = customer.operators.get()
    make_access(customer)
    points = [make_billable_point(operator, customer=customer) for _point in range(3)]

    def one_by_one(_work, _points):
        for point in points:
            yield [point.pk]
            notices.start_notices(operator)
            run_job.call(str(notices.jobs_of(operator.pk).get().pk))

    monkeypatch.setattr(notices, "SECONDS_TO_WAIT_FOR_A_RUN", 0)
    monkeypatch.setattr(steps, "point_chunks", one_by_one)
    monkeypatch.setattr(steps, "start_rendering", lambda _run: None)
    start_run(operator=operator, until=YEAR_END, user=None, then_issue=True)
    run_waiting_jobs()
    assert [message.subject[:14] for message in mail.outbox] == ["3 new invoices"]


def test_a_killed_job_goes_on_with_the_next_mail(customer, issue, monkeypatch):
    first, second = make_access(customer), make_access(customer)
    issue()
    send = notices.send_notice

    def die_at_the_second(*arguments):
        if mail.outbox:
            raise SystemExit
        send(*arguments)

    with monkeypatch.context() as patched:
        patched.setattr(notices, "send_notice", die_at_the_second)
        with pytest.raises(SystemExit):
            run_waiting_jobs()
    run_waiting_jobs()
    assert sorted(message.to[0] for message in mail.outbox) == sorted([first.email, second.email])


def test_staff_are_prompted_after_the_mail_server_failed(customer, issue, staff, monkeypatch):
    def fail(*_arguments):
        raise OSError

    make_access(customer)
    issue()
    with monkeypatch.context() as patched:
        patched.setattr(mail.EmailMessage, "send", fail)
        run_waiting_jobs()
    assert Job.objects.get().state == State.FAILED
    clerk = client_of(staff(Role.CLERK))
    assert "notices have not been sent" in clerk.get("/admin/").text
    clerk.post(reverse("admin:portal_notices"))
    run_waiting_jobs()
    assert len(mail.outbox) == 1
    assert "notices have not been sent" not in clerk.get("/admin/").text


def test_an_invoice_whose_signal_was_lost_is_announced_later(customer):
    make_access(customer)
    invoice = make_invoice(customer.operators.get(), customer=customer)
    assert not Job.objects.exists()
    call_command("send_notices")
    run_waiting_jobs()
    assert invoice.number in mail.outbox[0].body
