"""How long a student waits for the first notebook, with nothing in any cache."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import requests

from ryzyko.paths import ROOT
from ryzyko.source.chapters import lessons

BUDGET = 30
_SERVER = {"ip": "127.0.0.1", "port": 0, "allow_root": True}


def _launch(copy: Path, state: Path) -> subprocess.Popen[bytes]:
    """Start ``ryzyko lab`` on a copy of the book, with its own caches and settings."""
    for name in ("lib", "chapters", "data"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "_toc.yml", copy)
    state.mkdir()
    settings = {"ServerApp": _SERVER, "LabApp": {"open_browser": False}}
    (state / "jupyter_config.json").write_text(json.dumps(settings), encoding="utf-8")
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    caches = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
    variables = os.environ | dict.fromkeys((*homes, *caches), str(state))
    variables["PYTHONPATH"] = str(copy / "lib")
    command = [sys.executable, "-m", "ryzyko", "lab"]
    return subprocess.Popen(command, cwd=copy, env=variables, stdout=subprocess.DEVNULL)


def _ask(method: str, state: Path, path: str) -> requests.Response:
    server = json.loads(next(state.glob("jpserver-*.json")).read_bytes())
    with requests.Session() as session:
        session.trust_env = False  # no proxy stands between two local processes
        token = {"token": server["token"]}
        reply = session.request(method, server["url"] + path, params=token, timeout=60)
    reply.raise_for_status()
    return reply


def main() -> None:
    """Time the command until its server sends the contents and the first notebook."""
    first = f"{lessons()[0].slug}.ipynb"
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder) / "state"
        with _launch(Path(folder), state) as lab:
            start = time.perf_counter()
            while not any(state.glob("jpserver-*-open.html")):
                if lab.poll() is not None:
                    raise SystemExit("`ryzyko lab` ended before it served anything")
                time.sleep(0.1)
            try:
                _ask("GET", state, "lab")
                for name in ("00-contents.ipynb", first):
                    _ask("GET", state, f"api/contents/{name}")
                seconds = time.perf_counter() - start
            finally:
                _ask("POST", state, "api/shutdown")
    verdict = "met" if seconds <= BUDGET else "**missed**"
    print("| What | Seconds | Budget |\n|---|--:|---|")
    what = "`ryzyko lab`, cold, until the first notebook is served"
    print(f"| {what} | {seconds:.3g} | {BUDGET}, {verdict} |")


if __name__ == "__main__":
    main()
