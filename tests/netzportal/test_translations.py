from pathlib import Path

import unfold
from django.utils import translation

from scripts.translations import messages_in


def test_every_text_of_the_admin_theme_has_german():
    folder = Path(unfold.__file__).parent
    paths = [path for path in folder.rglob("*") if path.suffix in (".py", ".html")]
    messages = [m for path in paths if "contrib" not in path.parts for m in messages_in(path)]
    german = translation.trans_real.translation("de")._catalog
    keys = {m.id if isinstance(m.id, str) else (m.id[0], 0) for m in messages}
    assert len(keys) > 50
    assert {key for key in keys if german.get(key) is None} == set()
