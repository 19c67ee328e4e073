"""Install the project as a user would, in a new environment outside the checkout, and try its commands.

By default it installs a wheel built from the source distribution. With `git` it installs HEAD from a git URL.
"""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run(*command: object, folder: Path) -> str:
    """What a command prints, or an exit with its errors."""
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}\n{done.stderr}")
    return done.stdout


def served_page(omp: Path, folder: Path) -> str:
    """The dashboard's HTML, from a server started for the purpose."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"OMP_HOME": str(folder / "home")}
    server = subprocess.Popen([omp, "serve", "--no-browser", "--port", str(port)], cwd=folder, env=environment)
    try:
        for _ in range(240):
            try:
                with urllib.request.urlopen(f"http://127.0.0.1:{port}/", timeout=120) as response:
                    return response.read().decode()
            except OSError:
                time.sleep(0.5)
        sys.exit("omp serve never answered.")
    finally:
        server.kill()
        server.wait()


def main() -> None:
    """Build, install and try."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = f"git+{ROOT.as_uri()}"
        if sys.argv[1:] != ["git"]:
            run(sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
            source = str(next(folder.glob("*.whl")))
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        run(scripts / "python", "-m", "pip", "install", source, folder=folder)

        omp = scripts / "omp"
        run(omp, "--help", folder=folder)
        for place in (folder, ROOT):
            risk = json.loads(run(omp, "run", "cmp1-40", "--format", "json", folder=place))["statistics"][
                "risk_sardine"
            ]
            assert 0.15 < risk["value"] < 0.25, risk
        run(omp, "report", "cmp1-40", "red-flag-150", "-o", "report.html", folder=folder)
        assert "red-flag-150" in (folder / "report.html").read_text(encoding="utf-8")
        assert "OMP Explorer" in served_page(omp, folder)
        claimed = "import importlib.util as u; print([n for n in ('widgets', 'presets') if u.find_spec(n)])"
        assert run(scripts / "python", "-c", claimed, folder=folder).strip() == "[]"
    print(f"omp run, report and serve work from {Path(source).name}.")


if __name__ == "__main__":
    main()
