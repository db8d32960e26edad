using System.Collections.Concurrent;
using System.Numerics;
using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Tests.Models;

namespace Chopsim.Tests.Transistors;

/// <summary>A built-in amplifier on a process, with settings such as <c>"chop=0 servo=0"</c>.</summary>
internal sealed record TransistorDeck(string Name, string Process, string Settings = "")
{
    private static readonly ConcurrentDictionary<TransistorDeck, Datasheet> Sheets = [];

    /// <summary>What <see cref="Sheet"/> measures besides gain, offset and ripple.</summary>
    public FigureGroups Groups { get; init; }

    public int Seed { get; init; }

    /// <summary>Measured once, from a cold start, for all the tests.</summary>
    public Datasheet Sheet => Sheets.GetOrAdd(this, _ =>
        Datasheet.Measure(Deck.Parse(Text, new DeckOptions { Seed = Seed }), new() { Groups = FigureGroups.Gain | Groups }));

    private string Text => BuiltInAmplifier.Get(Name).OnProcess(Process).Standalone(
        Settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(each => each.Split('=')).ToDictionary(p => p[0], p => p[1]),
        Folders.Shared("pdk"));

    /// <summary>A circuit of library cells.</summary>
    public static Simulator Cells(string process, string circuit, string? corner = null) => new(Deck.Parse($"""
        Cells
        {(process == "sky130" ? Libraries.Sky130(corner ?? "tt") : Libraries.Gf180(corner ?? "typical"))}
        .include chopsim-blocks.lib
        .include chopsim-{process}.lib
        .include chopsim-cells.lib
        .include chopsim-low-voltage.lib
        .options gmin=1e-16
        {circuit}
        """, new DeckOptions { Files = BlockLibrary.Files }));

    /// <summary>Gain and phase at a tone within 1 %, and each supply's current within 2 %, of ngspice's transient.</summary>
    public void AssertNgspiceAgrees(int tone)
    {
        const double Amplitude = 20e-6; // At 100 µV the source-follower filter compresses near its corner.
        string deck = Text;
        string[] Named(string key) => Regex.Match(deck, $@"\.amplifier .*?\b{key}=(\S+)").Groups[1].Value.Split(',');
        string[] outputs = [.. Named("output").Select(node => $"v({node})")], supplies = [.. Named("supply").Select(each => $"i({each})")];
        SteadyState orbit = new Simulator(Deck.Parse(deck)).SteadyState();
        var response = orbit.Ac([tone]);

        // ngspice starts from the steady state's node voltages. An operating point leaves the servo's loop open, so its
        // integrator can start with a charge that takes seconds to decay.
        string start = string.Concat(orbit.Vectors.Where(each => Regex.IsMatch(each.Name, @"^v\([^#]*\)$"))
            .Select(each => FormattableString.Invariant($".ic {each.Name}={each[0].Real}\n")));
        string circuit = Regex.Replace(deck, @"^\.(pss|pac|pnoise|end)\b.*\n(\+.*\n)*", "", RegexOptions.Multiline)
            .Replace("Vin in 0 dc 0 ac 1", $"Vin in 0 sin(0 20u {tone})");
        var plot = Ngspice.Plots(
            circuit + start + ".options method=gear",
            $"save {string.Join(' ', [.. outputs, .. supplies])}\ntran 2u {3_000_000 / tone}u 0 2u")[0];
        Complex[] time = plot["time"];
        Complex line = MeanOfLastCycle(
            i => (plot[outputs[0]][i] - plot[outputs[1]][i]) * Complex.Exp(-2 * Math.PI * tone * Complex.ImaginaryOne * time[i]));

        Near.Equal(2 * Complex.ImaginaryOne * line / Amplitude, response[outputs[0]][0] - response[outputs[1]][0], 0.01, what: "gain");
        foreach (string supply in supplies)
            Near.Equal(MeanOfLastCycle(i => plot[supply][i]), orbit.Harmonic(supply, 0), 0.02, what: supply);

        Complex MeanOfLastCycle(Func<int, Complex> value)
        {
            int first = Array.FindIndex(time, t => t.Real >= 2.0 / tone);
            Complex sum = value(first) * (time[first] - 2.0 / tone);
            for (int i = first + 1; i < time.Length; i++)
                sum += (value(i - 1) + value(i)) / 2 * (time[i] - time[i - 1]);
            return sum * tone;
        }
    }
}
