"""The command line. Each command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import re
import shlex
import signal
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Literal

import typer

from vaxmart import __version__
from vaxmart.errors import BuildFailure, Refusal

app = typer.Typer(
    help="Vaccine effectiveness and impact from linked health registries.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,  # they print local variables, which can hold person ids
)

StudyFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder that holds study.yml.")]


def _memory_size(size: str | None) -> str | None:
    if size is not None and not re.fullmatch(r"\d+(\.\d+)? ?[MGT]i?B", size, re.IGNORECASE):
        raise typer.BadParameter("write it as 500MB or 8GB")
    return size


Threads = Annotated[int | None, typer.Option(min=1, help="Cores to use.", show_default="all")]
MemoryLimit = Annotated[
    str | None,
    typer.Option(help="DuckDB's memory, such as 6GB; past it, work spills to disk.", callback=_memory_size),
]


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"vaxmart {__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Exit status: 0 done, 2 the study or an extract was refused, 1 anything else."""


@app.command()
def init(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The study's folder; files go in DIR/extracts.")
    ],
    force: Annotated[
        bool, typer.Option("--force", help="Replace a study.yml that is already there.")
    ] = False,
) -> None:
    """Write a commented DIR/study.yml, with a proposed mapping of the files in DIR/extracts."""
    from vaxmart.onboarding.study_file import initialise

    typer.echo(initialise(folder, overwrite=force).summary())
    typer.echo(f"Next: vaxmart check {shlex.quote(str(folder))}")


@app.command()
def check(folder: StudyFolder, threads: Threads = None, memory_limit: MemoryLimit = None) -> None:
    """Read the study and its extracts as a build would, and say how each file and column was understood."""
    from rich.console import Console

    from vaxmart.onboarding.check import check_study, print_account

    account = check_study(folder, threads, memory_limit)
    print_account(account, Console(width=None if sys.stdout.isatty() else 200))
    typer.echo(f"\nNothing was refused. Next: vaxmart build {shlex.quote(str(folder))}")


@app.command()
def build(
    folder: StudyFolder,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    engine: Annotated[
        Literal["duckdb", "spark"],
        typer.Option(envvar="VAXMART_ENGINE", help="Where the person-level models run."),
    ] = "duckdb",
    spark_master: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Such as spark://host:7077 or yarn.", show_default="local"),
    ] = None,
    spark_conf: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="A Spark setting; repeat it for several.")
    ] = None,
    full_refresh: Annotated[
        bool, typer.Option("--full-refresh", help="Reuse nothing from the last build.")
    ] = False,
    finish: Annotated[
        bool, typer.Option("--finish", help="Only put in place the build that an SQL client held up.")
    ] = False,
) -> None:
    """Build DIR/warehouse.duckdb and DIR/reports/ from the study and its extracts."""
    from vaxmart.warehouse.subprocesses import started_early

    if engine != "spark" and (spark_master or spark_conf):
        raise Refusal("--spark-master and --spark-conf have no effect without `--engine spark`; add it")
    with nullcontext() if finish or engine == "spark" else started_early():
        from vaxmart.spark.launch import spark_engine
        from vaxmart.spark.options import read_options
        from vaxmart.terminal import print_summary, stage_progress
        from vaxmart.warehouse.build import build_study, finish_build
        from vaxmart.warehouse.dbt_run import Engine, Resources, run_dbt

        run: Engine = run_dbt
        if engine == "spark":
            run = spark_engine(folder, read_options(spark_master, spark_conf or ()))
        with stage_progress() as progress:
            if finish:
                built = finish_build(folder, progress)
            else:
                built = build_study(folder, Resources(threads, memory_limit), progress, run, full_refresh)
    print_summary(folder, built)


@app.command()
def report(folder: StudyFolder) -> None:
    """Write DIR/reports/ again from the warehouse, for example after a bare `dbt build`."""
    from vaxmart.warehouse.build import REPORTS_FOLDER, rewrite_reports

    rewrite_reports(folder)
    typer.echo(f"Wrote {folder / REPORTS_FOLDER}")


@app.command()
def docs(folder: StudyFolder) -> None:
    """Write DIR/reports/lineage.html: every model with its SQL, columns and lineage, for use offline."""
    from vaxmart.warehouse.lineage import write_lineage

    typer.echo(f"Wrote {write_lineage(folder)}")


@app.command()
def export(
    folder: StudyFolder,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="A new folder, or with --marts a .duckdb file.", show_default="in DIR"
        ),
    ] = None,
    marts: Annotated[
        bool, typer.Option("--marts", help="Write every mart, as one DuckDB file for a BI server.")
    ] = False,
) -> None:
    """Write the aggregates that a site sends to its coordinator, with small counts hidden."""
    from vaxmart.exporting.marts_file import write_marts_file
    from vaxmart.exporting.site_folder import write_export

    if marts:
        typer.echo(write_marts_file(folder, out).summary())
    else:
        typer.echo(write_export(folder, out or folder / "export").summary())


@app.command()
def simulate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write the study in.")],
    persons: Annotated[int, typer.Option(help="Persons, over all sites.")] = 100_000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same files.")] = 1,
    site: Annotated[list[str] | None, typer.Option(help="A site's name; repeat it for several.")] = None,
    file_format: Annotated[Literal["csv.gz", "parquet"], typer.Option("--format")] = "csv.gz",
    regions: Annotated[int, typer.Option(help="Regions in each site.")] = 5,
    extra_covariates: Annotated[int, typer.Option(help="Further yes/no confounders.")] = 0,
    min_age: Annotated[int, typer.Option(help="The youngest age at the end of 2020.")] = 50,
    severity: Annotated[float, typer.Option(help="Multiplies the rate of severe disease.")] = 1,
    bad_records: Annotated[float, typer.Option(help="Multiplies the share of bad records.")] = 1,
    seasonal_campaign: Annotated[bool, typer.Option(help="Whether autumn 2023 has a campaign.")] = True,
    healthy_vaccinee: Annotated[bool, typer.Option(help="Plant a bias that no extract records.")] = False,
    pathogen: Annotated[
        list[str] | None, typer.Option(help="influenza or rsv, beside COVID-19; repeat it for both.")
    ] = None,
) -> None:
    """Write a study of simulated registries, with its true effectiveness in DIR/truth.json."""
    from vaxmart.simulation.registry_population import RegistryDesign
    from vaxmart.simulation.study import simulate_study
    from vaxmart.terminal import stage_progress

    with stage_progress() as progress:
        progress("simulating")
        simulated = simulate_study(
            folder,
            persons,
            seed,
            file_format=file_format,
            regions=regions,
            extra_covariates=extra_covariates,
            min_age=min_age,
            severity=severity,
            bad_records=bad_records,
            seasonal_campaign=seasonal_campaign,
            healthy_vaccinee=healthy_vaccinee,
            sites=tuple(site or RegistryDesign.sites),
            viruses=tuple(name for name in dict.fromkeys(pathogen or ()) if name != "covid19"),
        )
    typer.echo("Simulated " + ", ".join(f"{count:,} {entity}" for entity, count in simulated.records.items()))
    typer.echo(f"Next: vaxmart build {shlex.quote(str(folder))}")


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The folder to write it in.")] = Path(
        "demo"
    ),
    seed: Annotated[int, typer.Option(help="Another seed gives another study with the same truth.")] = 1,
) -> None:
    """Simulate a study that uses every protocol, build it, and print its estimates beside the truth."""
    from vaxmart.simulation.demo import write_demo
    from vaxmart.simulation.demo_headlines import print_headlines
    from vaxmart.terminal import print_locations, stage_progress
    from vaxmart.warehouse.build import build_study

    with stage_progress() as progress:
        progress("simulating")
        simulated = write_demo(folder, seed)
        build_study(folder, progress=progress)
    print_headlines(simulated)
    print_locations(folder)


@app.command()
def explain(
    folder: StudyFolder,
    person_id: Annotated[str, typer.Argument(metavar="PERSON_ID", help="The id, as the extracts have it.")],
    analysis: Annotated[str | None, typer.Option(help="Show one analysis.", show_default="all")] = None,
) -> None:
    """Print one person's records, doses, events, exclusions and splits, to check the rules by eye."""
    from rich.console import Console

    from vaxmart.reports.explain import explain_person, print_explanation
    from vaxmart.study.opening import open_warehouse

    with open_warehouse(folder) as warehouse:
        passages = explain_person(warehouse, person_id, analysis)
    print_explanation(passages, Console(width=None if sys.stdout.isatty() else 200))


@app.command()
def layout(
    name: Annotated[Literal["omop", "synthea"], typer.Argument(metavar="LAYOUT", help="omop or synthea.")],
    entity: Annotated[str, typer.Argument(metavar="ENTITY", help="Such as vaccinations.")],
) -> None:
    """Print the query by which a layout gives an entity, to read it or to make your own from it."""
    from vaxmart.extracts.layouts import load_layout

    known = load_layout(name)
    if entity not in known.entities:
        raise Refusal(f"The {name} layout has no `{entity}`. It gives {', '.join(known.entities)}.")
    typer.echo(known.query(entity), nl=False)


@app.command()
def schema() -> None:
    """Print the JSON Schema of study.yml, with which an editor completes and checks it."""
    from vaxmart.study.schema import schema_text

    typer.echo(schema_text(), nl=False)


def _interrupt_on_signals() -> None:
    """As Ctrl-C does, so that working copies of the extracts are removed. Under `nohup`, SIGHUP stays ignored."""
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)


def main() -> None:
    _interrupt_on_signals()
    gc.set_threshold(1_000_000, 50, 100)  # the libraries make many objects, and few are garbage
    atexit.register(gc.freeze)  # nor need they be searched on the way out
    try:
        app(prog_name="vaxmart")
    except Refusal as refusal:
        typer.echo("\n".join(["Refused:", *(f"- {problem}" for problem in refusal.problems)]), err=True)
        sys.exit(2)
    except (BuildFailure, OSError) as failure:
        typer.echo(f"Failed: {failure}", err=True)
        sys.exit(1)
