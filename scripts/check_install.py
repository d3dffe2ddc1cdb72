"""Installs the wheel, then the git URL, outside the checkout, and uses the demo of each."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.request import Request, urlopen

ROOT = Path(__file__).resolve().parent.parent
HOUSEHOLD = "calculator/duesseldorf/2025-01-01/{}?kwh=20.000&meter=G4&concession=tariff"
EXPECTED = {
    "": b"Netzentgelte Gas",
    HOUSEHOLD.format(""): b"630,37",
    HOUSEHOLD.format("statement.pdf"): b"%PDF",
    "admin/login/": b"Passwort",
    "static/netzportal/site.css": b"@font-face",
    "static/fonts/SourceSansPro-Regular.otf": b"OTTO",
    "api/v1/schema/": b"openapi",
}


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def use_demo(program: Path, folder: Path) -> None:
    folder.mkdir()
    environment = os.environ | {"NETZPORTAL_DATA_DIR": str(folder)}
    with subprocess.Popen(
        [program, "demo", "--port", "0"],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            found = (re.search(r"http://\S+", line) for line in server.stdout or ())
            address = next((match[0] for match in found if match), None)
            if address is None:
                sys.exit("The demo printed no address.")
            for path, content in EXPECTED.items():
                with urlopen(Request(address + path), timeout=120) as response:
                    if content not in response.read():
                        sys.exit(f"/{path} lacks {content!r}.")
            with urlopen(f"{address}api/v1/operators/?operator=duesseldorf") as response:
                if json.load(response)["count"] != 1:
                    sys.exit("The API lacks the example data.")
        finally:
            server.terminate()


def main(scratch: Path) -> None:
    run(sys.executable, "-m", "build", "--outdir", scratch / "dist", ROOT)
    run(sys.executable, "-m", "venv", scratch / "venv")
    scripts = scratch / "venv" / "bin"
    install: tuple[str | Path, ...] = (scripts / "pip", "install", "-qq")
    run(*install, "--require-hashes", "-r", ROOT / "requirements.txt")
    sources = {"wheel": str(next((scratch / "dist").glob("*.whl"))), "git": f"git+{ROOT.as_uri()}"}
    for name, source in sources.items():
        run(*install, "--force-reinstall", "--no-deps", source)
        run(scripts / "pip", "check")
        use_demo(scripts / "netzportal", scratch / name)
        print(f"The demo runs from the {name} install.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
