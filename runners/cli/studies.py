"""The commands `compare`, `sweep` and `pareto`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hingeline.runners.cli import arguments as arg
from hingeline.runners.cli.study_output import report_comparison, report_points, under_way

Names = Annotated[str | None, Option(metavar="A,B", help="By default all that fit.")]
OwnOptions = Annotated[
    list[str] | None, Option("--option", metavar="SOLVER.KEY=VALUE", help="An option of one solver.")
]
Varied = Annotated[
    list[str] | None,
    Option(
        metavar="KEY=VALUES",
        help="START:STOP:COUNT or a,b,c; with --samples, LOW:HIGH. KEY is as for --set, "
        "or solver, formulation, seed, starts, assist or options.NAME.",
    ),
]
Jobs = Annotated[int | None, Option(metavar="N", help="Solve in N worker processes.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Solve on this Dask cluster.")]


def compare_command(
    cases: Annotated[
        list[str], Argument(metavar="CASE...", help="Case folders, workbooks or bundled cases.")
    ],
    solvers: Names = None,
    formulations: Names = None,
    assist: arg.Assist = True,
    repeats: Annotated[
        int, Option(metavar="N", help="Time each row N times, for a median and a spread.")
    ] = 1,
    plugin: arg.PluginFiles = None,
    rule: arg.Rules = None,
    objective: arg.Objective = None,
    option: OwnOptions = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop each solve after this long; by default 30.")
    ] = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    strict: arg.Strict = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: arg.Settings = None,
    out: arg.Out = None,
    figures: arg.Figures = "png",
    latex: arg.Latex = False,
    as_json: arg.Json = False,
) -> None:
    """Solve one case or many with every formulation and solver that fits. With --out it resumes."""
    from hingeline.runners.cli.plugins import Plugins
    from hingeline.runners.cli.study_input import methods_in, options_by_solver
    from hingeline.runners.comparing import TIME_LIMIT
    from hingeline.runners.comparing.entries import Methods, labelled_cases
    from hingeline.runners.comparing.running import Comparison
    from hingeline.runners.engine.output import Output
    from hingeline.runners.engine.running import Place
    from hingeline.runners.request import Request

    plugins, changes, output = Plugins(plugin), arg.pairs(settings, "--set"), Output(out, figures, latex)
    limit = TIME_LIMIT if time_limit is None else time_limit
    pieces = plugins.arguments(rule, objective, changes)
    request = Request(**pieces, time_limit=limit, starts=starts, seed=seed, assist=assist, strict=strict)
    opened = [arg.open_case(case, changes) for case in cases]
    named = methods_in(formulations, plugins), methods_in(solvers, plugins)
    study = Comparison(
        labelled_cases(opened if opened[1:] else opened[0]),
        Methods(opened, *named, options_by_solver(option), request),
        request,
        repeats,
        Place(jobs, scheduler, guarded=True),
    )
    with under_way(study.first_warnings(), strict, out) as shown:
        table = study.run(output)
    report_comparison(table, shown, output, as_json)


def sweep_command(
    case: Annotated[
        str,
        Argument(
            metavar="CASE", help="A case as for solve; or a builder, or a plugin's function, that makes one."
        ),
    ],
    vary: Varied = None,
    scenarios: Annotated[
        Path | None,
        Option(metavar="FILE", help="A table with a column for each key and a row for each point."),
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", help="Draw N Latin hypercube samples from the LOW:HIGH ranges.")
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    formulation: arg.Formulation = None,
    solver: arg.SolverName = None,
    plugin: arg.PluginFiles = None,
    rule: arg.Rules = None,
    objective: arg.Objective = None,
    option: arg.SolverOptions = None,
    time_limit: arg.TimeLimit = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    assist: arg.Assist = True,
    strict: arg.Strict = False,
    settings: arg.Settings = None,
    out: arg.Out = None,
    figures: arg.Figures = "png",
    latex: arg.Latex = False,
    as_json: arg.Json = False,
) -> None:
    """Solve at many points. With --out each is stored as it finishes, and the same command resumes."""
    from hingeline.runners.cli.plugins import Plugins
    from hingeline.runners.cli.study_input import case_or_builder, require_apart, sources_in
    from hingeline.runners.engine.output import Output
    from hingeline.runners.engine.running import Place
    from hingeline.runners.request import Request
    from hingeline.runners.sweeping.points import Points
    from hingeline.runners.sweeping.running import Sweep

    plugins, changes, output = Plugins(plugin), arg.pairs(settings, "--set"), Output(out, figures, latex)
    pieces, options = plugins.arguments(rule, objective, changes), arg.pairs(option, "--option")
    methods = plugins.method(formulation), plugins.method(solver)
    request = Request(
        *methods, pieces["rules"], pieces["objective"], options, time_limit, starts, seed, assist, strict
    )
    source, later = case_or_builder(case, changes, plugins)
    varied = arg.pairs(vary, "--vary")
    require_apart(source, request, arg.pairs(settings, "--set"), varied)
    sources = sources_in(varied, samples, seed, plugins)
    points = Points(source, *([scenarios] if scenarios else []), *sources, request=request)
    study = Sweep(source, request, points, Place(jobs, scheduler), later)
    with under_way(study.first_warnings(), strict, out) as shown:
        table = study.run(output)
    report_points(table, shown, output, "sweep", as_json)


def pareto_command(
    case: arg.CaseArgument,
    objective: Annotated[
        str, Option(metavar="NAME", help="A plugin's objective, to trade against the case's.")
    ],
    points: Annotated[int, Option(metavar="N", help="How many points, the two ends included.")] = 11,
    plugin: arg.PluginFiles = None,
    rule: arg.Rules = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    formulation: arg.Formulation = None,
    solver: arg.SolverName = None,
    option: arg.SolverOptions = None,
    time_limit: arg.TimeLimit = None,
    starts: arg.Starts = None,
    seed: arg.Seed = 0,
    assist: arg.Assist = True,
    strict: arg.Strict = False,
    settings: arg.Settings = None,
    out: arg.Out = None,
    figures: arg.Figures = "png",
    latex: arg.Latex = False,
    as_json: arg.Json = False,
) -> None:
    """Trace the front between the case's objective and a second one. With --out it resumes."""
    from hingeline.runners.cli.plugins import Plugins
    from hingeline.runners.engine.output import Output
    from hingeline.runners.engine.running import Place
    from hingeline.runners.request import Request
    from hingeline.runners.tradeoffs.running import Front

    plugins, changes, output = Plugins(plugin), arg.pairs(settings, "--set"), Output(out, figures, latex)
    pieces, options = plugins.arguments(rule, objective, changes), arg.pairs(option, "--option")
    methods = plugins.method(formulation), plugins.method(solver)
    request = Request(
        *methods, pieces["rules"], pieces["objective"], options, time_limit, starts, seed, assist, strict
    )
    study = Front(arg.open_case(case, changes), request, points, Place(jobs, scheduler))
    with under_way(study.case.warnings, strict, out) as shown:
        table = study.run(output)
    report_points(table, shown, output, "pareto", as_json)
