from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.contrib.auth.models import Permission
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.models import F

from netzportal.accounts import attempts
from netzportal.accounts.models import Attempt, User

FORMS = ["/account/login/", "/admin/login/"]
USERS = "/admin/accounts/user/"


@pytest.mark.parametrize("at", FORMS)
def test_customers_land_in_the_portal_and_staff_in_the_admin(log_in, erika, staff, at):
    assert log_in(" Erika@Example.ORG ", at=at).url == "/portal/"
    assert log_in(staff().username, at=at).url == "/admin/"


def test_an_e_mail_address_logs_in_only_where_it_names_one_user(log_in, db):
    User.objects.create_user("max", "Max@example.org", "secret")
    assert log_in("mAX@example.org").status_code == 302
    User.objects.create_user("moritz", "max@example.org", "secret")
    assert log_in("max@example.org").status_code == 200


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/account/", "/account/"),
        ("/admin/", "/portal/"),
        ("//example.org/", "/portal/"),
        ("https://example.org/", "/portal/"),
        ("logout", "/portal/"),
    ],
)
def test_a_login_leads_on_only_to_our_pages_that_the_user_may_see(log_in, erika, wanted, reached):
    assert log_in(erika.email, at=f"/account/login/?next={wanted}").url == reached


def test_a_deactivated_user_stays_out(log_in, erika):
    User.objects.update(is_active=False)
    assert "Name oder Passwort ist falsch" in log_in(erika.email).text


def test_mail_follows_the_language_of_the_pages(client, erika):
    client.force_login(erika)
    client.post("/i18n/setlang/", {"language": "en"})
    assert User.objects.get().language == "en"


@pytest.mark.parametrize("at", FORMS)
@pytest.mark.parametrize("name", ["erika@example.org", "nobody@example.org"])
def test_five_failures_lock_a_name_from_every_address(log_in, erika, at, name):
    for number in range(5):
        typed = name.upper() if number % 2 else name
        assert log_in(typed, "wrong", at=at, address=f"192.0.2.{number}").status_code == 200
    locked = log_in(name, at=at, address="198.51.100.1")
    assert locked.status_code == 429
    assert 800 < int(locked["Retry-After"]) <= 900
    assert "15 Minuten" in locked.text


def test_an_address_is_locked_even_if_it_logs_in_between_guesses(log_in, erika, settings):
    settings.LOGIN_ATTEMPTS_PER_ADDRESS = 3
    for number in range(3):
        assert log_in(erika.email).status_code == 302
        log_in(f"guess{number}")
    assert log_in(erika.email).status_code == 429
    assert log_in(erika.email, address="192.0.2.2").status_code == 302


@pytest.mark.parametrize("way", ["time", "command", "all", "admin"])
def test_a_lock_ends(log_in, erika, admin_client, way):
    for _ in range(5):
        log_in(erika.email, "wrong")
    assert log_in(erika.email).status_code == 429
    if way == "time":
        Attempt.objects.update(expires_at=F("expires_at") - timedelta(minutes=15))
    elif way == "admin":
        admin_client.post(USERS, {"action": "unlock", "_selected_action": erika.pk})
    else:
        call_command("unlock", "--all" if way == "all" else erika.email)
    assert log_in(erika.email).status_code == 302


def test_unlocking_a_stranger_is_refused(db):
    with pytest.raises(CommandError, match="No single user is called “nobody”"):
        call_command("unlock", "nobody")


def test_guesses_sent_at_once_do_not_pass_the_limit(transactional_db, rf):
    checked = []

    def try_once(_number):
        try:
            attempts.guess(rf.get("/"), attempts.Secret.PASSWORD, "x", lambda: checked.append(1))
        except attempts.LockedOut:
            pass
        finally:
            connection.close()

    try_once(0)
    with ThreadPoolExecutor(12) as pool:
        list(pool.map(try_once, range(24)))
    assert 1 <= len(checked) <= 5


def test_no_permission_lets_staff_manage_users(client, staff):
    user = staff()
    user.user_permissions.set(Permission.objects.all())
    client.force_login(user)
    for page in ("", "add/", f"{user.pk}/change/", f"{user.pk}/password/", f"{user.pk}/delete/"):
        assert client.get(USERS + page).status_code == 403


def test_the_list_of_users_takes_few_queries_and_starts_with_staff(
    admin_client, admin_user, django_assert_max_num_queries
):
    with django_assert_max_num_queries(10) as alone:
        admin_client.get(USERS)
    queries = len(alone)
    User.objects.bulk_create(User(username=f"a{number}@example.org") for number in range(300))
    with django_assert_max_num_queries(queries):
        page = admin_client.get(USERS)
    assert page.context["cl"].result_list[0] == admin_user
