"""Reads a page's form as a browser would send it."""

from html.parser import HTMLParser


class _FormReader(HTMLParser):
    def __init__(self, form_id):
        super().__init__()
        self.form_id, self.data = form_id, {}
        self.inside = self.inert = False
        self.select = self.textarea = None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name = attrs.get("name")
        if tag == "form":
            self.inside = attrs.get("id") == self.form_id
        elif tag == "template":
            self.inert = True
        elif not self.inside or self.inert:
            return
        elif tag == "input" and name and attrs.get("type") != "file":
            if attrs.get("type") not in ("checkbox", "radio"):
                self.data.setdefault(name, []).append(attrs.get("value") or "")
            elif "checked" in attrs:
                self.data.setdefault(name, []).append(attrs.get("value", "on"))
        elif tag == "select":
            self.select = name
        elif tag == "option" and (self.select not in self.data or "selected" in attrs):
            self.data[self.select] = [attrs["value"]]
        elif tag == "textarea":
            self.textarea, self.data[name] = name, [""]

    def handle_data(self, data):
        if self.textarea:
            self.data[self.textarea] = [data.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        self.textarea = None
        self.inert = self.inert and tag != "template"
        self.inside = self.inside and tag != "form"


def form_data(response, form_id):
    reader = _FormReader(form_id)
    reader.feed(response.text)
    assert reader.data, f"no form {form_id}"
    return {name: each[0] if len(each) == 1 else each for name, each in reader.data.items()}
