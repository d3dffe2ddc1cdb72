from email import message_from_bytes, policy

import pytest

from netzportal.mail import send_mail_from_template


@pytest.fixture
def sent(settings, tmp_path):
    (tmp_path / "note.txt").write_text("For {{ name }} {{ names.0 }}\n\nHello {{ name }}")
    settings.TEMPLATES = [settings.TEMPLATES[0] | {"DIRS": [tmp_path]}]
    settings.EMAIL_BACKEND = "netzportal.mail.FolderBackend"
    settings.EMAIL_FILE_PATH = tmp_path / "mail"

    def send(**context):
        send_mail_from_template("note.txt", to="erika@example.org", language="de", context=context)
        [file] = settings.EMAIL_FILE_PATH.iterdir()
        return message_from_bytes(file.read_bytes(), policy=policy.default)

    return send


def test_markup_and_line_breaks_in_a_name_stay_text(sent):
    mail = sent(name="Müller & <Söhne>\r\nBcc: x@example.org")
    assert mail["Subject"] == "For Müller & <Söhne> Bcc: x@example.org"
    assert mail["Bcc"] is None
    assert mail.get_content() == "Hello Müller & <Söhne> Bcc: x@example.org\n"


def test_a_line_break_deep_in_the_context_makes_no_header(sent):
    mail = sent(name="A", names=["B\nBcc: x@example.org"])
    assert (mail["Subject"], mail["Bcc"]) == ("For A B", None)
