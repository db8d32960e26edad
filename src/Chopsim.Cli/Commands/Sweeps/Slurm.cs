using System.ComponentModel;
using System.Diagnostics;

namespace Chopsim.Cli.Commands.Sweeps;

/// <summary>Slurm's client programs, found on PATH and started without a shell.</summary>
internal static class Slurm
{
    /// <summary>Submits a script and returns the job's number.</summary>
    public static string Submit(IEnumerable<string> arguments, CancellationToken cancellation)
    {
        var (succeeded, output) = Call("sbatch", ["--parsable", .. arguments], cancellation);
        string job = output.Trim().Split('\n')[^1].Split(';')[0];
        return succeeded && job.Length > 0 && job.All(char.IsAsciiDigit)
            ? job
            : throw new InputException($"sbatch did not take the job: {output.Trim()}");
    }

    /// <summary>How many of a job array's tasks still wait or run; null if Slurm did not answer.</summary>
    public static int? TasksLeft(string job, string name, CancellationToken cancellation)
    {
        // Asking by number is an error once Slurm has forgotten the job. Asking by name is not.
        var (succeeded, output) =
            Call("squeue", ["--noheader", "--all", "--array", $"--name={name}", "--format=%F"], cancellation);
        return succeeded ? output.Split('\n', StringSplitOptions.TrimEntries).Count(line => line == job) : null;
    }

    public static void Cancel(string job) => Call("scancel", [job], CancellationToken.None);

    /// <summary>Quotes text so that a POSIX shell takes it as one word, whatever it holds.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static (bool Succeeded, string Output) Call(string program, IEnumerable<string> arguments,
        CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        // A user's defaults for squeue could hide the job, which would then seem finished.
        foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal))
            .ToArray())
            start.Environment.Remove(name);
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> output = process.StandardOutput.ReadToEndAsync(cancellation),
                errors = process.StandardError.ReadToEndAsync(cancellation);
            process.WaitForExitAsync(cancellation).GetAwaiter().GetResult();
            return process.ExitCode == 0 ? (true, output.Result) : (false, errors.Result);
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"--slurm needs Slurm's '{program}' on PATH. For another scheduler, use --shard and --merge.");
        }
    }
}
