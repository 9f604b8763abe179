"""Follow a page of the manual as its reader would: save its files, run its commands, and compare what they print.

A block that follows a path and a colon is that file, or goes at its top or end if the sentence says so. A `console`
block is run, and `...` in its output stands for anything. `python -m tests.manual.following PAGE COMMAND` follows a
page in the current folder with an installed command.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n", re.DOTALL | re.MULTILINE)
FILE = re.compile(r"`([\w./-]+\.(?:csv|toml))`:\s*$")


def steps(page):
    """The kind and content of each block, with the last sentence before it."""
    text, start = page.read_text(encoding="utf-8"), 0
    for block in BLOCK.finditer(text):
        yield block[1], block[2], " ".join(text[start : block.start()].split()).rpartition(". ")[2]
        start = block.end()


def commands(block):
    for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = entry.partition("\n")
        yield shlex.split(command), shown


def says(output, shown):
    parts = (re.escape(" ".join(part.split())) for part in shown.split("..."))
    return re.match(".*?".join(parts), " ".join(output.split())) is not None


def save(path, content, sentence):
    if re.search("at the top of|al principio de", sentence):
        content += path.read_text(encoding="utf-8")
    elif "the end of" in sentence:
        content = f"{path.read_text(encoding='utf-8')}\n{content}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content, encoding="utf-8")


def follow(page, folder, run):
    """`run(folder, arguments)` gives a command's exit status and output. Returns the folder where the page ends."""
    for kind, content, sentence in steps(page):
        if named := FILE.search(sentence):
            save(folder / named[1], content, sentence)
        for (program, *arguments), shown in commands(content) if kind == "console" else ():
            if program == "cd":
                folder /= arguments[0]
            elif program == "mv":
                shutil.move(*(folder / name for name in arguments))
            else:
                status, output = run(folder, arguments)
                assert says(output, shown), f"{arguments} printed\n{output}\nwhere {page.name} shows\n{shown}"
                assert status == shown.startswith("Error:"), f"{arguments} ended with {status}"
    return folder


def run_installed(folder, arguments):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    done = subprocess.run([sys.argv[2], *arguments], cwd=folder, **streams)
    assert not re.search(r"Traceback|leaked|\wWarning", done.stdout), done.stdout
    return done.returncode, done.stdout


if __name__ == "__main__":
    follow(Path(sys.argv[1]), Path.cwd(), run_installed)
