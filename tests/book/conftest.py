import pytest

from ryzyko.source.chapters import Chapter

HEADER = """\
---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {name: python3, display_name: Python 3, language: python}
ryzyko: {methods: [Addition]}
---

# An invented chapter

"""


@pytest.fixture
def write_chapter(tmp_path):
    def write(*cells, prose="", name="invented"):
        code = "".join(f"```{{code-cell}} ipython3\n{cell}\n```\n\n" for cell in cells)
        path = tmp_path / f"{name}.md"
        path.write_text(HEADER + code + prose + "\n", encoding="utf-8")
        return Chapter(path)

    return write
