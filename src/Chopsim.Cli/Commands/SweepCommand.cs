using System.CommandLine;
using System.Globalization;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Variation;
using Chopsim.Cli.Commands.Sweeps;
using Chopsim.Cli.Reports.Sweeps;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class SweepCommand : CliCommand
{
    private const int RunsPerTask = 25, MostDefaultTasks = 64;

    private static readonly string[] ReportOptions = ["--json", "--html", "--csv", "--min-yield", "--force"];
    private static readonly string[] SlurmOptions = ["--slurm", "--tasks", "--sbatch"];

    private readonly Argument<string[]> inputs = new("AMPLIFIER")
    {
        Description = "A deck's path or a built-in name; with --merge, results files.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> spec =
        Text("--spec", "FILE", "Judge every run against this specification, and give the yield.");
    private readonly Option<string> leastYield =
        Text("--min-yield", "SHARE", "The yield that counts as passing, such as 95%. Default: 100%.");
    private readonly Option<string> file =
        Text("--out", "FILE", "Append each run to this results file. The same command resumes it.");
    private readonly Option<string> csv = Text("--csv", "FILE", "Also write a table with a row for each run.");
    private readonly Option<string> shard = Text("--shard", "I/N", "Do only part I, from 1 to N, of the runs. Needs --out.");
    private readonly Option<bool> merge =
        new("--merge") { Description = "Report finished results files: one sweep, or all its shards." };
    private readonly Option<bool> slurm =
        new("--slurm") { Description = "Submit the shards as a Slurm job array, wait, and merge." };
    private readonly Option<int?> tasks =
        CommonOptions.WholeNumber("--tasks", "The array's size. Default: a task for 25 runs, up to 64.", 1, 10_000);
    private readonly Option<string[]> sbatch =
        new("--sbatch") { HelpName = "OPTION", Description = "An option for sbatch, such as time=30. May be repeated." };
    private readonly PlanOptions planOptions;
    private readonly AmplifierOptions setup;
    private readonly SubcircuitOptions subcircuit;

    public SweepCommand() : base("sweep", "Run the datasheet over parameters, corners, supply, temperature and Monte Carlo.")
    {
        Add(inputs);
        planOptions = new PlanOptions(this);
        Array.ForEach<Option>([spec, leastYield, file, shard, merge, slurm, tasks, sbatch], Add);
        this.AddJsonOption();
        this.AddHtmlOption();
        Add(csv);
        this.AddProcessOption();
        this.AddSimulationOptions();
        setup = new AmplifierOptions(this);
        subcircuit = new SubcircuitOptions(this, withCorner: false);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim sweep voltage-servo-ccia --samples 200 --spec spec.toml --html spread.html",
        "chopsim sweep amplifier.cir --corner all --temp -40,27,125 --supply-scale 0.9,1.1",
        "chopsim sweep voltage-servo-ccia --grid cin=3p:15p:3p --grid fchop=2k,5k",
        "chopsim sweep amplifier.cir --samples 10000 --out mc.jsonl --slurm --sbatch partition=short",
        "chopsim sweep --merge part1.jsonl part2.jsonl --out mc.jsonl",
    ];

    public override ExitCode Run(Invocation call)
    {
        CheckCombination(call);
        Specification? specification = call.Value(spec) is { } path ? Specification.Load(path) : null;
        double least = call.Value(leastYield) is { } share ? PlanOptions.Number(share, leastYield.Name) : 1;
        if (least is < 0 or > 1)
            throw new InputException("--min-yield needs a share from 0 to 1, or a percentage such as 95%.");
        if (call.Value(merge))
            return Report(call, Merge(call, specification), specification, least);

        Sweep sweep = Plan(call, specification);
        var options = new SweepOptions
        {
            Threads = call.SimulationOptions().Threads,
            Progress = call.Progress,
            Cancellation = call.Cancellation,
            File = call.Value(file),
            Shard = call.Value(shard) is { } part ? ReadShard(part) : Shard.Whole,
        };
        if (planOptions.Sample(call) is { } sample)
            return Report(call, sweep.RunSample(sample, options), specification, least, sample);
        SweepResults results = call.Value(slurm) ? Submit(call, sweep, options) : sweep.Run(options);
        if (results.Resumed > 0)
            call.Note($"{results.Resumed} of {results.Runs.Count} runs were already in {options.File}.");
        if (call.Value(shard) is null)
            return Report(call, results, specification, least);
        if (call.Json)
            call.WriteJson(json => SweepData.WriteShard(json, results));
        else
            SweepText.WriteShard(call.Out, results, options.File!);
        return ExitCode.Done;
    }

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static Shard ReadShard(string text) => text.Split('/') is [string part, string of]
        && int.TryParse(part, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(of, CultureInfo.InvariantCulture, out int count)
        ? new Shard(index, count)
        : throw new InputException($"--shard needs I/N, such as 2/8, not '{text}'.");

    private void CheckCombination(Invocation call)
    {
        string[] given = [.. call.GivenOptions.Select(option => option.Name).Distinct()];
        Refuse("--merge", given.Except([.. ReportOptions, "--merge", "--out", "--spec"]),
            "the files already say what was swept");
        Refuse("--shard", ["--slurm", "--sample", "--html", "--csv", "--min-yield"],
            "a shard only fills its file, for --merge to report");
        Refuse("--sample", ["--slurm", "--out", "--html", "--min-yield"], "it runs one sample and prints it");
        foreach (var (option, needed) in new[] { ("--shard", "--out"), ("--tasks", "--slurm"), ("--sbatch", "--slurm"),
            ("--min-yield", "--spec") })
        {
            if (given.Contains(option) && !given.Contains(needed))
                throw new InputException($"{option} needs {needed}.");
        }
        if (!call.Value(merge) && call.Value(inputs) is [_, string extra, ..])
            throw new InputException(
                $"'sweep' takes one amplifier, and '{extra}' is a second. Put commas, not blanks, between an option's values.");

        void Refuse(string option, IEnumerable<string> others, string reason)
        {
            if (given.Contains(option) && others.FirstOrDefault(given.Contains) is { } other)
                throw new InputException($"{other} does not go with {option}: {reason}.");
        }
    }

    private void CheckOutputs(Invocation call, IEnumerable<string> read)
    {
        string[] outputs = [.. new[] { call.Value(file), call.Html, call.Value(csv) }.OfType<string>()];
        foreach (string output in outputs)
            OutputFile.Check(output, read.Append(call.Value(spec) ?? ""));
        if (outputs.DistinctBy(Path.GetFullPath).Count() < outputs.Length)
            throw new InputException("--out, --html and --csv each need a file of their own.");
    }

    private SweepResults Merge(Invocation call, Specification? specification)
    {
        CheckOutputs(call, call.Value(inputs));
        var results = SweepResults.Merge(call.Value(inputs));
        if (specification is not null)
            SweepCompliance.CheckConditions(results.Description, specification);
        if (call.Value(file) is { } merged)
        {
            // An earlier merge of this sweep holds nothing that the new one lacks.
            new OutputKind("an earlier merge of this sweep", (path, _) => IsPartOf(results.Description, path))
                .Check(merged, call.Force);
            results.Save(merged);
        }
        return results;
    }

    private static bool IsPartOf(SweepDescription sweep, string path)
    {
        try
        {
            SweepDescription held = SweepResults.Merge(path).Description;
            return held.Id == sweep.Id && held.Samples <= sweep.Samples;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private Sweep Plan(Invocation call, Specification? specification)
    {
        SweepPlan plan = planOptions.Read(call);
        DeckOptions options = call.DeckOptions();
        var source = subcircuit.Load(call, call.Value(inputs)[0], setup);
        CheckOutputs(call, source.Deck.Files);
        call.Warn(source.Deck.Warnings);
        foreach (GridAxis axis in plan.Grid)
        {
            foreach (double value in axis.Values)
                source.BuiltIn?.CheckSetting(axis.Name, value);
        }
        var sweep = new Sweep(source.Deck, plan with
        {
            Seed = options.Seed,
            FixedParameters = [.. options.Parameters.Keys],
            Conditions = setup.Overrides(call),
            Specification = specification,
        });
        call.Warn(sweep.Warnings);
        return sweep;
    }

    private SweepResults Submit(Invocation call, Sweep sweep, SweepOptions options)
    {
        string[] own = [.. ReportOptions, .. SlurmOptions, "--out", "--threads"];
        string amplifier = call.Value(inputs)[0];
        string[] arguments =
            [amplifier, .. call.GivenOptions.Where(option => !own.Contains(option.Name)).SelectMany(option => option.Words)];
        int runs = sweep.Description.RunCount,
            count = Math.Min(runs, call.Value(tasks) ?? Math.Clamp(runs / RunsPerTask, 1, MostDefaultTasks));
        string results = options.File ?? $"sweep-{sweep.Description.Id}.jsonl";
        string[] extra = [.. (call.Value(sbatch) ?? []).Select(option => option.StartsWith('-') ? option : $"--{option}")];
        SweepResults merged = new SlurmArray(call, sweep, arguments, results, count).Run(Math.Max(1, options.Threads), extra);
        call.Note($"The results are in {results}.");
        return merged;
    }

    private ExitCode Report(Invocation call, SweepResults results, Specification? specification, double least,
        int? sample = null)
    {
        SweepCompliance? compliance = specification is null ? null : new SweepCompliance(results, specification);
        var view = new SweepView(results, compliance, planOptions.NamedFigures(call));
        call.Warn(view.Warnings);
        if (call.Html is not null)
            SweepPage.Build(view, call.Warnings).Write(call.Html);
        if (call.Value(csv) is { } table)
            SweepData.WriteCsv(table, view);
        if (new[] { call.Html, call.Value(csv) }.OfType<string>().ToArray() is [_, ..] written)
            call.Note($"Wrote {string.Join(", ", written)}.");
        if (call.Json)
            call.WriteJson(json => SweepData.WriteJson(json, view, alone: sample is not null));
        else if (sample is null)
            SweepText.Write(call.Out, view);
        else
            SweepText.WriteSample(call.Out, view);

        if (results.Runs.All(run => run.Status == RunStatus.Failed))
            return ExitCode.NoConvergence;
        if (compliance is not null)
            return compliance.Yield().Fraction >= least ? ExitCode.Done : ExitCode.Missed;
        return view.Count(RunStatus.Unstable) > 0 ? ExitCode.Missed
            : view.Count(RunStatus.Failed) > 0 ? ExitCode.NoConvergence
            : ExitCode.Done;
    }
}
