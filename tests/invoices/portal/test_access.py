from datetime import timedelta

import pytest
from django.core import mail
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from invoices.api.models import Token
from invoices.portal.access import accept_with_new_account
from invoices.portal.models import Access
from netzportal.accounts.models import User
from netzportal.accounts.roles import Role
from netzportal.faults import Refused
from tests.invoices.factories import make_customer, make_operator, make_point
from tests.invoices.portal.given import Visitor, client_of, mailed_path, make_access

pytestmark = pytest.mark.django_db
EMAIL = "erika@kunden.example"
PASSWORDS = dict.fromkeys(("new_password1", "new_password2"), "blaue Flamme 7")


@pytest.fixture
def clerk(staff):
    return client_of(staff(Role.CLERK))


def invite(clerk, customer, email=EMAIL):
    url = f"{reverse('admin:portal_access_add')}?customer={customer.pk}"
    return clerk.post(url, {"email": email, "language": "en"})


def page_of(access):
    return reverse("admin:portal_access_change", args=[access.pk])


def test_an_invitation_makes_an_account_once_and_its_secret_is_not_stored(clerk, client):
    customer = make_customer()
    invite(clerk, customer, "Erika@Kunden.example")
    link = mailed_path()
    assert mail.outbox[0].to == [EMAIL]
    assert link.split("/")[-2] not in str(list(Access.objects.values()))
    assert client.get(link).status_code == 200

    assert client.post(link, PASSWORDS).url == reverse("portal:points", args=[customer.pk])
    user = User.objects.get(username=EMAIL)
    assert (user.is_staff, user.all_operators, user.language) == (False, False, "en")
    assert Client().post(link, PASSWORDS).status_code == 404


def test_a_weak_password_keeps_the_invitation_open(clerk, client):
    invite(clerk, make_customer())
    response = client.post(mailed_path(), dict.fromkeys(PASSWORDS, "12345678"))
    assert response.context["form"].errors
    assert Access.objects.get().user is None


def test_an_invitation_expires_and_resending_replaces_its_link(clerk, client):
    invite(clerk, make_customer())
    first = mailed_path()
    Access.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.post(first, PASSWORDS).status_code == 404
    clerk.post(page_of(Access.objects.get()), {"resend": ""})
    assert [client.get(link).status_code for link in (first, mailed_path())] == [404, 200]


def test_an_existing_account_accepts_only_with_its_own_login(clerk, client):
    owner = User.objects.create_user("erika", EMAIL.upper(), "secret")
    invite(clerk, make_customer())
    link, access = mailed_path(), Access.objects.get()

    assert client.post(link, PASSWORDS).context["step"] == "log_in"
    assert clerk.post(link).context["step"] == "log_out"
    with pytest.raises(Refused, match="account for this address"):
        accept_with_new_account(access=access, password="another", now=timezone.now())
    assert Access.objects.get().user is None
    assert User.objects.get(pk=owner.pk).check_password("secret")

    client_of(owner).post(link)
    assert Access.objects.get().user == owner


def test_inviting_twice_is_refused(clerk):
    customer = make_customer()
    invite(clerk, customer)
    assert "invited already" in invite(clerk, customer).text
    assert len(mail.outbox) == 1


def test_an_invitation_that_cannot_be_mailed_is_not_kept(clerk, monkeypatch):
    def fail(*_arguments):
        raise OSError

    monkeypatch.setattr(mail.EmailMessage, "send", fail)
    assert "could not be sent" in invite(clerk, make_customer()).text
    assert not Access.objects.exists()


def test_withdrawing_ends_the_access_and_the_persons_tokens(clerk):
    customer = make_customer()
    leaving, staying = Visitor(customer), Visitor(customer)
    leaving.post("tokens", name="leaving")
    staying.post("tokens", name="staying")
    clerk.post(page_of(leaving.access), {"withdraw": ""})
    assert [each.get("points").status_code for each in (leaving, staying)] == [404, 200]
    assert Token.objects.get(revoked_at=None).name == "staying"


def test_one_person_switches_between_customers():
    visitor = Visitor(make_customer(name="Erste GmbH"))
    assert visitor.client.get("/portal/").url == visitor.url("points")
    make_access(make_customer(name="Zweite GmbH"), visitor.access.user)
    assert "Switch customer" in visitor.read("points")
    assert "Zweite GmbH" in visitor.client.get("/portal/").text


def test_a_viewer_can_look_but_not_invite_or_withdraw(staff):
    viewer, access = client_of(staff(Role.VIEWER)), make_access(make_customer())
    assert viewer.get(page_of(access)).status_code == 200
    assert viewer.post(page_of(access), {"withdraw": ""}).status_code == 403
    assert invite(viewer, access.customer).status_code == 403


def test_a_clerk_cannot_invite_for_another_operators_customer(staff):
    clerk = client_of(staff(Role.CLERK, operators=[make_operator("nord")]))
    invite(clerk, make_customer(make_operator("sued")))
    assert not Access.objects.exists()


def test_a_clerk_opens_up_a_shared_customer_only_at_their_own_operator(staff, client):
    north, south = make_operator("nord"), make_operator("sued")
    customer = make_customer(north)
    ours, theirs = (make_point(operator, customer=customer) for operator in (north, south))
    northern, southern = (client_of(staff(Role.CLERK, operators=[o])) for o in (north, south))
    invite(northern, customer)
    page = client.post(mailed_path(), PASSWORDS, follow=True).text
    assert (ours.malo_id in page, theirs.malo_id in page) == (True, False)
    assert southern.get(page_of(Access.objects.get())).status_code == 404
    assert northern.get(page_of(make_access(customer))).status_code == 404

    invite(southern, customer)
    page = client.post(mailed_path(), follow=True).text
    assert (ours.malo_id in page, theirs.malo_id in page) == (True, True)


def test_a_token_is_shown_once_and_reaches_no_further_than_its_maker():
    north = make_operator("nord")
    customer = make_customer(north)
    limited, unlimited = Visitor(customer, [north]), Visitor(customer)
    secret = limited.post("tokens", name="Buchhaltung", read_only="on").context["secret"]
    token = Token.objects.get()
    assert (token.is_limited, list(token.operators.all()), token.read_only) == (True, [north], True)
    assert secret.startswith(token.prefix)
    assert secret not in limited.read("tokens")

    unlimited.post("tokens", name="Alles")
    assert limited.post("revoke-token", Token.objects.get(name="Alles").pk).status_code == 404
    limited.post("revoke-token", token.pk)
    assert Token.objects.get(revoked_at=None).name == "Alles"
