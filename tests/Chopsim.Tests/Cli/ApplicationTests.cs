using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using Chopsim.Cli;

namespace Chopsim.Tests.Cli;

public class ApplicationTests
{
    public static TheoryData<string> Commands => [.. Application.Commands().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_command_s_help_has_examples_that_parse(string name)
    {
        var help = CommandLine.Run(name, "--help");
        Assert.Equal((0, ""), (help.ExitCode, help.Error));
        var command = Application.Commands().Single(each => each.Name == name);
        Assert.Contains(command.Examples[0], CommandLine.Run("--help").Output);
        var root = new Command("chopsim") { command };
        foreach (string example in command.Examples)
        {
            Assert.Contains(example, help.Output);
            string[] words = [.. CommandLineParser.SplitCommandLine(example).Skip(1).TakeWhile(word => word is not (">" or "|"))];
            Assert.Empty(root.Parse(words).Errors);
        }
    }

    [Fact]
    public void The_version_is_the_library_s() =>
        Assert.Equal($"chopsim {typeof(Physics).Assembly.GetName().Version.ToString(3)}\n", CommandLine.Run("--version").Output);

    [Theory]
    [InlineData("", "Start with a command")]
    [InlineData("rnu deck.cir", "Did you mean 'run'?")]
    [InlineData("run", "DECK")]
    [InlineData("run deck.cir --jsno", "Did you mean '--json'?")]
    [InlineData("run --thread=2 deck.cir", "Did you mean '--threads'?")]
    [InlineData("run deck.cir other.cir", "other.cir")]
    [InlineData("run deck.cir --threads 0", "--threads needs a whole number")]
    [InlineData("run deck.cir --threads", "--threads")]
    [InlineData("run deck.cir --seed x", "--seed needs a whole number")]
    [InlineData("run deck.cir --set gain", "NAME=VALUE")]
    [InlineData("run deck.cir --pdk no/such/folder", "not a folder")]
    [InlineData("run no-such-deck.cir", "no-such-deck.cir")]
    public void Misuse_exits_with_2_and_says_why(string line, string cause)
    {
        var outcome = CommandLine.Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.StartsWith("error: ", outcome.Error);
        Assert.Contains(cause, outcome.Error);
    }

    [Fact]
    public void A_full_disk_is_one_line_of_error()
    {
        using MemoryStream error = new();
        using FullDisk output = new();
        Assert.Equal(ExitCode.BadInput, Application.Run(["--version"], output, error, false, default));
        Assert.Equal("error: No space left on device\n", Encoding.UTF8.GetString(error.ToArray()));
        Assert.Equal(ExitCode.BadInput, Application.Run(["--version"], output, output, false, default));
    }

    [Fact]
    public void Progress_on_a_terminal_is_erased_before_a_message()
    {
        using MemoryStream error = new();
        using (var messages = new Messages(error, interactive: true) { Pace = (TimeSpan.Zero, Timeout.InfiniteTimeSpan) })
        {
            messages.Report("shooting");
            SpinWait.SpinUntil(() => error.Length > 0, TimeSpan.FromMinutes(1));
            messages.WriteLine("a title with \e[2J in it");
        }
        Assert.EndsWith("shooting\r\e[Ka title with \uFFFD[2J in it\n", Encoding.UTF8.GetString(error.ToArray()));
    }

    private sealed class FullDisk : MemoryStream
    {
        public override void Write(byte[] buffer, int offset, int count) => throw new IOException("No space left on device");
    }
}
