using System.Globalization;
using Chopsim.Netlists;
using Chopsim.Results;
using Chopsim.Scripting;

namespace Chopsim.Tests.Scripting;

/// <summary>Other people's xschem exports, unmodified.</summary>
public sealed class TestbenchTests : IDisposable
{
    private readonly ScratchFolder folder = new(), peer = new();

    public void Dispose()
    {
        folder.Dispose();
        peer.Dispose();
    }

    // ngspice 39 takes 5 to 35 s for each of these, so its answers are stated.
    [Theory]
    [InlineData("ccia_top_level", 0.25656)]
    [InlineData("ccia_basic_experiment", 1.01911)]
    [InlineData("chopper_tb", 0.199994)]
    public void The_mean_output_is_ngspices(string name, double vavg) => Near.Equal(vavg, Run(name).Measurements["vavg"], 0.01);

    [Theory]
    [InlineData("ota_tb", "op", 0)]
    [InlineData("ota_tb", "ac dec 100 1 10G", 1)]
    [InlineData("pseudores_test", "run", 0)]
    public void Every_signal_is_ngspices(string name, string command, int analysis)
    {
        string text = ForNgspice(name),
            circuit = text.Contains(".control") ? text.Remove(text.IndexOf(".control", StringComparison.Ordinal),
            text.IndexOf(".endc", StringComparison.Ordinal) + 5 - text.IndexOf(".control", StringComparison.Ordinal)) : text;
        // ngspice's gmin is given to both, since it loads a pseudo-resistor.
        AnalysisResult ours = Run(name, ".options gmin=1e-12").Analyses[analysis];
        // ngspice's cdb is up to 1.4 % off the slope of its own charge, and the pseudo-resistor's bias node hangs on it.
        string[] unsound = ["[cdb]", "v(vbias)"];
        ResultVector[] sound = [.. ours.Vectors.Where(vector => !unsound.Any(vector.Name.Contains))];
        ResultVector[] readings = [.. sound.Where(vector => vector.Name.StartsWith('@') && command == "op")];
        var theirs = Ngspice.Plots($"{circuit}\n.options reltol=1e-6",
            $"{string.Concat(readings.Select(each => $"save all {each.Name}\n"))}{command}")[0];
        ResultVector[] signals =
            [.. sound.Where(vector => vector.Name is "frequency" or ['v', ..] && !vector.Name.Contains('.'))];
        Assert.True(signals.Length >= 3 && (command != "op" || readings.Length > 100));
        foreach (ResultVector vector in signals.Concat(readings))
        {
            var expected = theirs.GetValueOrDefault(vector.Name) ?? theirs[$"i({vector.Name})"];
            Assert.Equal(expected.Length, vector.Count);
            for (int i = 0; i < expected.Length; i += 20)
                Near.Equal(expected[i], vector[i], 0.01, vector.Name[0] == '@' ? 1e-19 : 1e-7, $"{vector.Name} at point {i}");
        }
    }

    [Fact]
    public void The_charge_injection_sweep_writes_ngspices_table()
    {
        Run("tgate_tb");
        // ngspice takes every eleventh level.
        Ngspice.Run(peer, ForNgspice("tgate_tb").Replace("let vstep  = 0.1", "let vstep = 1.1"));
        double[][] ours = Rows(folder), theirs = Rows(peer);
        Assert.Equal((34, 4), (ours.Length, theirs.Length));
        foreach (var (expected, actual) in theirs.Zip(ours.Where((_, i) => i % 11 == 0)))
        {
            Near.Equal(expected[2], actual[2], 0, 2e-5);
            Near.Equal(expected[3], actual[3], 0.02, what: $"the step at {expected[0]} V");
        }

        static double[][] Rows(ScratchFolder place) =>
            [.. File.ReadLines(place.PathOf("charge_injection.txt")).Skip(1).Select(line =>
            line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray())];
    }

    [Fact]
    public void Saved_transistor_quantities_follow_a_sweep_and_an_altered_width()
    {
        string circuit = $"""
            gm over id
            .lib {Folders.Shared("pdk/sky130/sky130_fd_pr/combined_models/continuous/sky130.lib.spice")} tt
            vd d 0 0.9
            vg g 0 0
            XM1 d g 0 0 sky130_fd_pr__nfet_01v8 W=2.2 L=0.6
            """;
        const string Device = "@m.xm1.msky130_fd_pr__nfet_01v8";
        const string Script = $"alter {Device}[w] = 2.6\nsave all {Device}[gm] {Device}[cgg]\ndc vg 0.5 1.5 0.25 temp 0 80 80";
        var theirs = Ngspice.Plots($"{circuit}\n.options reltol=1e-6", Script)[0];
        AnalysisResult ours = DeckRun.Execute(Deck.Parse($"{circuit}\n.control\n{Script}\n.endc")).Analyses[0];
        foreach (string name in (string[])[$"{Device}[gm]", $"{Device}[cgg]"])
            Assert.All(Enumerable.Range(0, 10), i => Near.Equal(theirs[name][i], ours[name][i], 0.01, what: name));
    }

    private static string ForNgspice(string name) => File.ReadAllText(Folders.Shared($"decks/hall-sensor/{name}.spice"))
        .Replace("/foss/pdks/gf180mcuD/libs.tech/ngspice", Folders.Shared("pdk/gf180mcu"));

    private RunResult Run(string name, string lines = "") => DeckRun.Execute(
        Deck.Load(Folders.Shared($"decks/hall-sensor/{name}.spice"), new DeckOptions { PdkRoot = Folders.Shared("pdk") })
            .WithLines(lines),
        null, new ScriptOptions { WorkingFolder = folder.Root });
}
