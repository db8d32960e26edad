using System.Text;
using System.Text.Json;
using Chopsim.Cli;

namespace Chopsim.Tests.Support;

/// <summary>Runs <c>chopsim</c> inside the test process.</summary>
internal static class CommandLine
{
    public static Outcome Run(params string[] args) => Run(CancellationToken.None, args);

    public static Outcome Run(CancellationToken cancellation, params string[] args)
    {
        using MemoryStream output = new(), error = new();
        ExitCode code = Application.Run(args, output, error, interactive: false, cancellation);
        return new Outcome((int)code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    /// <summary>Runs a command with <c>--json</c>, asserts that it succeeds, and returns what it printed.</summary>
    public static JsonElement Json(params string[] args)
    {
        Outcome outcome = Run([.. args, "--json"]);
        Assert.True(outcome.ExitCode == 0, $"exit code {outcome.ExitCode}: {outcome.Error}");
        return outcome.Json;
    }

    internal sealed record Outcome(int ExitCode, string Output, string Error)
    {
        public JsonElement Json => JsonElement.Parse(Output);
    }
}
