using System.Diagnostics;

namespace Chopsim.Tests.Cli;

public class CompletionTests
{
    [Theory]
    [InlineData("data", "datasheet")]
    [InlineData("datasheet volt", "voltage-servo-ccia")]
    [InlineData("run deck.cir --js", "--json")]
    [InlineData("run volt", "")]
    public void Bash_completes_the_last_word(string typed, string expected)
    {
        string script = CommandLine.Run("completion", "bash").Output
            + $"COMP_WORDS=(chopsim {typed}); COMP_CWORD={typed.Split(' ').Length}; _chopsim; echo \"${{COMPREPLY[*]}}\"";
        using var bash = Process.Start(
            new ProcessStartInfo(Prerequisite.Program("bash"), ["-c", script]) { RedirectStandardOutput = true });
        Assert.Equal(expected, bash.StandardOutput.ReadToEnd().Trim());
    }
}
