import re

from netzportal.accounts import second_factor
from netzportal.accounts.models import User

NEW = {"new_password1": "a longer phrase", "new_password2": "a longer phrase"}


def ask(client, email, **extra):
    return client.post("/account/reset/", {"email": email}, **extra)


def path_in(mail):
    return re.search(r"/account/reset/\S+", mail.body)[0]


def test_a_reset_link_works_once_and_lifts_the_lock(client, log_in, erika, mailoutbox):
    for _ in range(5):
        log_in(erika.email, "wrong")
    ask(client, "ERIKA@example.org")
    link = path_in(mailoutbox[0])
    assert client.post(client.get(link).url, NEW).url == "/account/login/"
    assert "abgelaufen" in client.get(link, follow=True).text
    assert log_in(erika.email, NEW["new_password1"]).url == "/portal/"


def test_a_reset_does_not_lift_the_second_factor(client, log_in, erika, mailoutbox):
    second_factor.turn_on(erika, key=second_factor.new_key(), step=0)
    ask(client, erika.email)
    client.post(client.get(path_in(mailoutbox[0])).url, NEW)
    log_in(erika.email, NEW["new_password1"])
    assert client.get("/account/").url.startswith("/account/login/code/")


def test_the_link_ignores_the_host_header(client, erika, mailoutbox, settings):
    settings.PUBLIC_URL, settings.ALLOWED_HOSTS = "https://netz.example.org", ["*"]
    User.objects.update(language="en")
    ask(client, erika.email, HTTP_HOST="other.example.org")
    assert "\nhttps://netz.example.org/account/reset/" in mailoutbox[0].body
    assert mailoutbox[0].subject == "Your new password for Netzportal"


def test_known_and_unknown_addresses_get_the_same_answers_and_few_mails(client, erika, mailoutbox):
    answers = [ask(client, email) for email in [erika.email, "nobody@example.org"] * 10]
    assert {answer.url for answer in answers} == {"/account/reset/sent/"}
    assert [mail.to for mail in mailoutbox] == [[erika.email]] * 3
    assert ask(client, "third@example.org").status_code == 429


def test_a_failing_mail_folder_does_not_betray_an_address(client, erika, settings, tmp_path):
    (tmp_path / "file").touch()
    settings.EMAIL_BACKEND = "netzportal.mail.FolderBackend"
    settings.EMAIL_FILE_PATH = tmp_path / "file" / "mail"
    assert ask(client, erika.email).url == "/account/reset/sent/"


def test_changing_the_password_takes_the_old_one_and_counts_guesses(client, erika):
    client.force_login(erika)
    assert client.post("/account/password/", NEW | {"old_password": "secret"}).url == "/account/"
    assert "Passwort ist gespeichert" in client.get("/account/").text
    guesses = [client.post("/account/password/", NEW | {"old_password": "x"}) for _ in range(6)]
    assert [each.status_code for each in guesses] == [200] * 5 + [429]
