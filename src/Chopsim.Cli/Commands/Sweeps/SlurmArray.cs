using Chopsim.Amplifiers.Variation;
using Chopsim.Results;

namespace Chopsim.Cli.Commands.Sweeps;

/// <summary>Runs a sweep as a Slurm job array, one task a shard, in a folder beside its results file.</summary>
/// <param name="call">For progress and Ctrl-C.</param>
/// <param name="sweep">The sweep, which each task builds again from <paramref name="arguments"/>.</param>
/// <param name="arguments">The command line that describes the sweep.</param>
/// <param name="file">The results file.</param>
/// <param name="tasks">The number of shards.</param>
internal sealed class SlurmArray(Invocation call, Sweep sweep, IReadOnlyList<string> arguments, string file, int tasks)
{
    private const int MostSilences = 20;

    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.5), LongestPause = TimeSpan.FromSeconds(20);

    private readonly string folder = Path.GetFullPath(file) + ".shards";

    private string Name => $"chopsim-{sweep.Description.Id}";

    // Slurm expands % anywhere in the path, and drops a backslash, which it has no way to escape.
    private string LogPattern => folder.Contains('\\', StringComparison.Ordinal)
        ? $"{Name}-%a.log"
        : $"{folder.Replace("%", "%%", StringComparison.Ordinal)}/%a.log";

    private string JobFile => Path.Combine(folder, "job.id");

    /// <summary>Submits the shards that are not finished, waits, and merges them into the results file.</summary>
    public SweepResults Run(int threads, IReadOnlyList<string> sbatchOptions)
    {
        if (sweep.IsFinished(file, Shard.Whole))
            return SweepResults.Merge(file);
        if (File.Exists(JobFile) && File.ReadAllText(JobFile).Trim() is var earlier)
            Wait(earlier, isOurs: false);
        if (Unfinished() is [_, ..] wanted)
            Wait(Submit(wanted, threads, sbatchOptions), isOurs: true);
        if (Unfinished() is [int first, ..] left)
        {
            string log = Path.Combine(folder, $"{first}.log");
            string said = File.Exists(log) ? string.Concat(File.ReadLines(log).TakeLast(3).Select(line => $"\n  {line}")) : "";
            throw new InputException(
                $"The job ended with {left.Length} of {tasks} shards unfinished: {Ranges(left)}. The same command "
                + $"submits those again, and keeps their finished runs.{(said.Length > 0 ? $" '{log}' ends with:{said}" : "")}");
        }
        var results = SweepResults.Merge([.. Enumerable.Range(1, tasks).Select(ShardFile)]);
        results.Save(file);
        return results;
    }

    /// <summary>Nothing of the user's stands outside single quotes, and there are no #SBATCH lines.</summary>
    private static string Script(string workingFolder, IEnumerable<string> command, string shardFolder, int tasks) => $"""
        #!/bin/sh
        cd {Slurm.Quote(workingFolder)} || exit 2
        exec {string.Join(' ', command.Select(Slurm.Quote))} \
          --shard "$SLURM_ARRAY_TASK_ID/{tasks}" --out {Slurm.Quote(shardFolder)}/"$SLURM_ARRAY_TASK_ID-of-{tasks}.jsonl"

        """;

    private static string[] Program() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
        : [Environment.ProcessPath!];

    private static string Ranges(int[] rising) =>
        string.Join(',', rising.Index().GroupBy(each => each.Item - each.Index, each => each.Item)
        .Select(run => run.Count() > 1 ? $"{run.First()}-{run.Last()}" : $"{run.First()}"));

    private string ShardFile(int index) => Path.Combine(folder, $"{index}-of-{tasks}.jsonl");

    private int[] Unfinished() =>
        [.. Enumerable.Range(1, tasks).Where(index => !sweep.IsFinished(ShardFile(index), new Shard(index, tasks)))];

    private string Submit(int[] shards, int threads, IReadOnlyList<string> sbatchOptions)
    {
        Directory.CreateDirectory(folder);
        string script = Path.Combine(folder, "job.sh");
        OutputFile.WriteText(script, text =>
            text.Write(Script(Environment.CurrentDirectory, [.. Program(), "sweep", .. arguments, "--threads", $"{threads}"],
                folder, tasks)));
        // Of two equal options the last holds, so the user's may change the resources but not what is run.
        string job = Slurm.Submit(
            [
                "--ntasks=1", $"--cpus-per-task={threads}", "--export=ALL", .. sbatchOptions,
                $"--job-name={Name}", $"--array={Ranges(shards)}", $"--output={LogPattern}", script,
            ], call.Cancellation);
        OutputFile.WriteText(JobFile, text => text.WriteLine(job));
        call.Note($"Submitted Slurm job {job}, shards {Ranges(shards)} of {tasks}. Their files and logs are in {folder}.");
        return job;
    }

    // The number that an earlier command left may by now be another job's, until squeue lists it under this sweep's name.
    private void Wait(string job, bool isOurs)
    {
        try
        {
            TimeSpan pause = FirstPause;
            for (int silences = 0; Slurm.TasksLeft(job, Name, call.Cancellation) is var left && left != 0;)
            {
                isOurs |= left is not null;
                if ((silences = left is null ? silences + 1 : 0) == MostSilences)
                    throw new InputException(
                        $"squeue does not answer. Job {job} may still be running; the same command waits for it again.");
                call.Progress.Report(left is null
                    ? "waiting for squeue to answer"
                    : $"Slurm job {job}: {left} of {tasks} shards to go");
                Task.Delay(pause, call.Cancellation).GetAwaiter().GetResult();
                pause = pause < LongestPause ? pause * 1.15 : pause;
            }
            File.Delete(JobFile);
        }
        catch (OperationCanceledException) when (isOurs)
        {
            Slurm.Cancel(job);
            throw;
        }
    }
}
