from base64 import b32decode

import pytest
from django.core.management import call_command
from django_otp.oath import totp

from netzportal.accounts import second_factor
from netzportal.accounts.models import RecoveryCode, User

KEY = "ab" * 20
CODE_PAGE, SETUP_PAGE = "/account/login/code/", "/account/second-factor/"


def code(key=KEY, *, drift=0):
    return f"{totp(bytes.fromhex(key), drift=drift):06}"


@pytest.fixture
def codes(erika):
    return second_factor.turn_on(erika, key=KEY, step=0)


def is_in(client):
    return client.get("/account/").status_code == 200


def set_up(client, password="secret"):
    key = b32decode(client.get(SETUP_PAGE).context["key"].replace(" ", "")).hex()
    return client.post(SETUP_PAGE, {"code": code(key), "password": password})


def test_setting_up_takes_the_password_and_a_right_code(client, erika):
    client.force_login(erika)
    assert "passt nicht" in client.post(SETUP_PAGE, {"code": "１２", "password": "secret"}).text
    set_up(client, "wrong")
    assert not User.objects.get().has_second_factor
    shown = set_up(client).context["codes"]
    assert len(set(shown)) == 10
    assert shown[0].replace("-", "") not in str(list(RecoveryCode.objects.values()))
    assert is_in(client)


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/admin/",
        "/admin/accounts/user/",
        "/account/password/",
        SETUP_PAGE,
        f"{SETUP_PAGE}off/",
    ],
)
def test_a_password_alone_opens_nothing(client, admin_user, path):
    second_factor.turn_on(admin_user, key=KEY, step=0)
    client.force_login(admin_user)
    for answer in (client.get(path), client.post(path, {"password": "password"})):
        assert answer.url == f"{CODE_PAGE}?next={path}"


@pytest.mark.parametrize("kind", ["app", "recovery"])
def test_a_code_works_once(client, log_in, erika, codes, kind):
    typed = code() if kind == "app" else codes[0].upper().replace("-", " ")
    log_in(erika.email)
    assert client.post(f"{CODE_PAGE}?next=/account/", {"code": typed}).url == "/account/"
    assert is_in(client)
    log_in(erika.email)
    assert "schon verwendet" in client.post(CODE_PAGE, {"code": typed}).text
    assert not is_in(client)


def test_an_old_code_is_wrong(erika, codes):
    assert not second_factor.use_code(erika, code(drift=-3))


def test_logging_in_again_buys_no_more_guesses(client, log_in, erika, codes):
    for _ in range(5):
        log_in(erika.email)
        client.post(CODE_PAGE, {"code": "wrong"})
    log_in(erika.email)
    assert client.post(CODE_PAGE, {"code": code()}).status_code == 429


def test_staff_can_be_made_to_have_one(client, staff, erika, settings):
    settings.STAFF_NEED_SECOND_FACTOR = True
    client.force_login(erika)
    assert is_in(client)
    client.force_login(staff())
    assert client.get("/admin/").url == f"{SETUP_PAGE}?next=/admin/"
    set_up(client)
    assert client.get("/admin/").status_code == 200
    client.post(f"{SETUP_PAGE}off/", {"password": "secret"})
    assert User.objects.get(is_staff=True).has_second_factor


def test_a_user_renews_the_codes_and_turns_it_off(client, log_in, erika, codes):
    log_in(erika.email)
    client.post(CODE_PAGE, {"code": code()})
    renewed = client.post(f"{SETUP_PAGE}codes/", {"password": "secret"}).context["codes"]
    assert not second_factor.use_code(erika, codes[0])
    assert second_factor.use_code(erika, renewed[0])
    client.post(f"{SETUP_PAGE}off/", {"password": "secret"})
    assert not User.objects.get().has_second_factor


def test_a_new_phone_shuts_out_the_sessions_of_the_old_one(client, log_in, erika, codes):
    log_in(erika.email)
    client.post(CODE_PAGE, {"code": code()})
    second_factor.turn_on(erika, key=second_factor.new_key(), step=0)
    assert not is_in(client)


@pytest.mark.parametrize("way", ["command", "admin"])
def test_an_administrator_resets_it(client, admin_client, log_in, erika, codes, way):
    if way == "command":
        call_command("reset_second_factor", erika.email)
    else:
        action = {"action": "reset_second_factor", "_selected_action": erika.pk}
        admin_client.post("/admin/accounts/user/", action)
    log_in(erika.email)
    assert is_in(client)
    assert not RecoveryCode.objects.exists()
