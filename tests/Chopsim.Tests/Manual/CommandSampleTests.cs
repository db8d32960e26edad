using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Chopsim.Cli;

namespace Chopsim.Tests.Manual;

/// <summary>Runs each page's commands in order, with at most three Monte Carlo samples.</summary>
public sealed class CommandSampleTests : IDisposable
{
    private const string Number = @"(?<![\w.])(\d+(?:\.\d+)?)";

    private readonly ReadersFolder folder = new();

    public static TheoryData<string> Pages => [.. Page.All.Where(page => page.Commands.Any()).Select(page => page.Path)];

    public void Dispose() => folder.Dispose();

    [Theory, MemberData(nameof(Pages))]
    public void A_page_s_commands_run_and_print_what_it_shows(string path)
    {
        foreach (var (line, shown) in new Page(path).Commands)
        {
            string[] words = Words(line);
            if (words.Contains("--slurm"))
            {
                // SlurmTests has a cluster of its own; this must not submit to the machine's.
                var root = new Command("chopsim") { Application.Commands().Single(each => each.Name == "sweep") };
                Assert.Empty(root.Parse(words).Errors);
                continue;
            }
            bool interrupted = shown.Length == 0 && IsLong(words);
            var outcome = CommandLine.Run(new CancellationToken(interrupted), words);

            int expected = interrupted ? 130 : line.Contains("impossible") ? 1 : 0;
            Assert.True(outcome.ExitCode == expected, $"chopsim {line}\nexits with {outcome.ExitCode}:\n{outcome.Error}");
            foreach (string wanted in shown.Split('\n', StringSplitOptions.TrimEntries).Except(["", "..."]))
            {
                Assert.True(outcome.Output.Split('\n').Any(printed => Agree(wanted, printed)),
                    $"{path} shows\n{wanted}\nbut chopsim {line} prints\n{outcome.Output}");
            }
        }
    }

    // Other tests simulate these in full. Here they read their options and files, and are interrupted as they start.
    private static bool IsLong(string[] words) => words[0] is "reproduce" ? !words.Contains("--quick")
        : words[0] is "calibrate" || (words[0] is not ("list" or "new" or "gmid") && words.Contains("--process"));

    // The same words, and numbers that differ by no more than rounding and 0.2 %.
    internal static bool Agree(string shown, string printed)
    {
        string[] ours = Parts(shown), theirs = Parts(printed);
        return ours.Length == theirs.Length && ours.Index().All(part => part.Index % 2 == 0
            ? part.Item == theirs[part.Index]
            : Math.Abs(Value(part.Item) - Value(theirs[part.Index])) <= 2e-3 * Value(part.Item) + LastDigit(part.Item));

        static string[] Parts(string line) => Regex.Split(Regex.Replace(line.Trim(), @"([ -])\1+", "$1"), Number);

        static double Value(string text) => double.Parse(text, CultureInfo.InvariantCulture);

        static double LastDigit(string text) => text.Split('.') is [_, var decimals] ? Math.Pow(0.1, decimals.Length) : 0;
    }

    // As a shell would split the line, in the reader's folder and with $PDK_ROOT set.
    private string[] Words(string line)
    {
        line = Regex.Replace(line.Split(" #")[0], @"--samples \d+", "--samples 3");
        if (Regex.IsMatch(line, "^gmid|--process") && !Regex.IsMatch(line, "^list|--pdk"))
            line += " --pdk ~/pdk";
        return [.. Regex.Matches(line, "'[^']*'|\"[^\"]*\"|\\S+").Select(match => match.Value.Trim('\'', '"'))
            .SelectMany(Expand)];

        IEnumerable<string> Expand(string word) => word.StartsWith('~') ? [Folders.Shared("pdk")]
            : word.Contains('*') ? Directory.GetFiles(folder.Root, word)
            : Regex.IsMatch(word, @"\.(cir|spice|lib|toml|html|edf|hea|csv|txt|jsonl|raw|log)$") ? [folder.Provide(word)]
            : [word];
    }
}
