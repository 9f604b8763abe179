"""The page of commands and jobs."""

import click

from inventory_assets.cli import main
from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.orchestration.graph import definitions_for
from tests.manual.generated.markdown import table
from tests.projects import CHECKOUT

INTRODUCTION = """# Commands

Every command takes `--help`, and `--project DIR` to work on a project other than the current folder. The exit status
is 1 for bad data or a failed check, and 2 for a wrong call.
"""


def commands(group, path):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def section(path, command):
    context = click.Context(command)
    arguments = [one.make_metavar(context) for one in command.params if isinstance(one, click.Argument)]
    options = [one for one in command.params if isinstance(one, click.Option) and one.name != "project"]
    rows = [[f"`{one.get_help_record(context)[0]}`", one.help + " It is required." * one.required] for one in options]
    lines = [f"## {path}", "", *([f"`{path} {' '.join(arguments)}`", ""] if arguments else ())]
    return [*lines, " ".join(command.help.split()), "", *(table(["Option", "Meaning"], rows) if rows else ())]


def page():
    jobs = definitions_for(load_config(Project(CHECKOUT))).jobs
    lines = [INTRODUCTION, *(line for one in commands(main, "inventory") for line in section(*one))]
    rows = [[f"`{job.name}`", job.description] for job in sorted(jobs, key=lambda job: job.name)]
    return "\n".join([*lines, "## Jobs in the UI", "", *table(["Job", "What it does"], rows)])
