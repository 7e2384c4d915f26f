"""Run the examples of a Markdown page in the current folder, and compare what they print.

A `console` block has commands after "$ ", each followed by its output, where "..." stands for
anything. A `pycon` block is a doctest. A block after <!-- file: NAME --> is saved under that name.
"""

import doctest
import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)```", re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_commands(block):
    for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
        done = subprocess.run(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        )
        agrees = doctest.OutputChecker().check_output(expected, done.stdout, FLAGS)
        refusal = expected.startswith("symbolic-bm: ")
        assert agrees, f"{command} printed:\n{done.stdout}"
        assert done.returncode == 2 * refusal, f"{command} exited with {done.returncode}"


def run_page(page):
    """The number of blocks that were run."""
    names, count = {}, 0
    for name, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            Path(name).write_text(block, encoding="utf-8")
        elif language == "console":
            run_commands(block)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            report = []
            runner = doctest.DocTestRunner(optionflags=FLAGS, verbose=False)
            result = runner.run(test, out=report.append, clear_globs=False)
            assert not result.failed, "".join(report)
            names = test.globs
        count += language in ("console", "pycon")
    return count


if __name__ == "__main__":
    sys.path.insert(0, "")
    assert run_page(Path(sys.argv[1]))
