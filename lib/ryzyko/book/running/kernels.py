"""What every kernel of a build or a test run has in common."""

import os
import re

from nbformat import NotebookNode

from ryzyko import protocol
from ryzyko.data import manifest


def environment() -> dict[str, str]:
    """Return the variables to add to a kernel's environment."""
    # One thread each: chapters run side by side, and sums must not depend on cores.
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    variables = dict.fromkeys(threads, "1") | {protocol.STATIC: "1"}
    if os.environ.get(manifest.VARIABLE):
        # A kernel starts in another folder, where a relative path would be wrong.
        variables[manifest.VARIABLE] = str(manifest.folder())
    return variables


def blemish(outputs: list[NotebookNode]) -> str | None:
    """Name a warning or a raw dump among a cell's outputs, or return None."""
    for output in outputs:
        if output.get("name") == "stderr" and "font cache" not in output["text"]:
            return f"a warning; mend its cause:\n{output['text']}"
        data = output.get("data", output)
        if fault := data.get(protocol.MIME, {}).get("fault"):
            return f"a claim that {fault}:\n{data['text/plain']}"
        if protocol.MIME in data or "text/markdown" in data:
            continue
        if "image/png" in data:
            return "a figure without a caption; use show.subplots and show.figure"
        if "text/html" in data or re.match(r"[\[(]?<|np\.", data.get("text/plain", "")):
            return f"a raw value; use show.table or print:\n{data.get('text/plain')}"
    return None
