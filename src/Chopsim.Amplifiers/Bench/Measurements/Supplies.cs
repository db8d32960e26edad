using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>What the supplies deliver, averaged over the steady state.</summary>
internal sealed class Supplies : Measurement
{
    private SupplyDraw[] draws = [];

    public override IReadOnlyList<FigureDefinition> Provides =>
        [FigureTable.SupplyCurrent, FigureTable.Power, FigureTable.SupplyVoltage];

    public override IReadOnlyList<FigureDefinition> Needs => [];

    [ModuleInitializer]
    internal static void Register() => Register<Supplies>();

    /// <summary>Current that leaves one supply and returns through another, as between ± rails, counts once.</summary>
    public static double Total(DeckElement[] sources, IEnumerable<double> delivered) => sources.Zip(delivered)
        .SelectMany(pair => new[] { (pair.First.Nodes[0], pair.Second), (pair.First.Nodes[1], -pair.Second) })
        .GroupBy(terminal => terminal.Item1).Sum(node => Math.Max(0, node.Sum(terminal => terminal.Item2)));

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        DeckElement[] sources = [.. session.Setup.Supplies.Select(name => session.Bench.Wiring[name])];
        if (sources.Length == 0)
            return Each(Reading.NotApplicable(Session.NoSupply));
        draws = [.. sources.Select(source =>
            new SupplyDraw(source.Name, Mean($"v({source.Nodes[0]},{source.Nodes[1]})"), -Mean($"i({source.Name})")))];

        double current = Total(sources, draws.Select(draw => draw.Current));
        string from = draws is [SupplyDraw only] ? $"from {only.Name} at {Brief(only.Voltage, "V")}" : "all supplies";
        string shared = session.Setup.Channels.Count is > 1 and int channels ? $"for {channels} channels" : "";
        double error = session.Precision.Waveform;
        return
        [
            (FigureTable.SupplyCurrent, Reading.Of(current, error * current, shared.Length > 0 ? $"{from}, {shared}" : from)),
            (FigureTable.Power,
                Reading.Of(draws.Sum(draw => draw.Power), error * draws.Sum(draw => Math.Abs(draw.Power)), shared)),
            (FigureTable.SupplyVoltage,
                Reading.Of(draws.Max(draw => Math.Abs(draw.Voltage)), 0, draws.Length > 1 ? "the highest supply" : "")),
        ];

        double Mean(string signal) => session.Orbit.Harmonic(signal, 0).Real;
    }

    public override void Draw(Session session, Curves curves) => curves.Supplies = draws;
}
