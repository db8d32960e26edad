using System.Globalization;
using System.Text.RegularExpressions;

namespace Chopsim.Tests.Analyses;

/// <summary>Decks on which a solver once stopped or misled. Each deck's comment says where its value comes from.</summary>
public class SolverCaseTests
{
    [Theory]
    [InlineData("op-metastable-flipflop", "i(vdd)", 0, 1e-8, "several operating points")]
    [InlineData("ic-as-op-hint", "v(o)", 1, 1e-6, null)]
    [InlineData("op-bandgap-no-convergence", "v(ref)", 0.97758, 1e-4, null)]
    [InlineData("large-behavioural-value", "v(ohms)", 1e10, 1e4, null)]
    [InlineData("floating-dummy-capacitor", "v(out)", 0.5, 1e-6, "'nc1'.* float")]
    [InlineData("negative-extracted-capacitor", "vs", 0.40435, 1e-4, "'c1'.*negative.*passivecaps")]
    [InlineData("tran-bootstrapped-5v-switch", "vout", 4.9995, 1e-4, "collapsed")]
    [InlineData("clamped-integrator", "top", 1, 1e-5, "'b1' switches back and forth")]
    [InlineData("dead-zone-comparison", "top", 1, 1e-5, "'b1' switches back and forth")]
    [InlineData("default-gmin", "v1#input_impedance", 742e12, 4e12, "default gmin")]
    [InlineData("nodeset-uic", "left", 0.60653, 1e-4, null)]
    [InlineData("tran-noise-step", "stddev(v(a))", 6.44e-5, 3e-6, null)]
    public void The_deck_gives_its_value(string name, string printed, double expected, double within, string? warning)
    {
        string deck = Folders.Repository($"tests/cases/circuits/{name}.cir");
        var outcome = File.ReadAllText(deck).Contains("/pdks/")
            ? CommandLine.Run("run", deck, "--pdk", Folders.Shared("pdk")) : CommandLine.Run("run", deck);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var values = Regex.Matches(outcome.Output, $@"^{Regex.Escape(printed)}\s*=\s*(\S+)", RegexOptions.Multiline);
        Assert.NotEmpty(values);
        Assert.All(values, value =>
            Near.Equal(expected, double.Parse(value.Groups[1].Value, CultureInfo.InvariantCulture), 0, within));
        if (warning is null)
            Assert.All(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Contains("/pdks/", line));
        else
            Assert.Matches(warning, outcome.Error);
    }
}
