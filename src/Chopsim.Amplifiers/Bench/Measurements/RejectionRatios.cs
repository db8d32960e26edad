using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>CMRR and PSRR, input-referred, of the circuit as drawn and under a stated mismatch.</summary>
internal static class RejectionRatios
{
    public const string SingleEnded = "the input is single-ended";

    public static double Frequency(AmplifierSetup setup) => setup.RejectionFrequency ?? setup.InBand(50);

    public static void Measure(Measurement measurement, GainSweep gain) => Record(measurement,
        gain.At[Frequency(measurement.Setup)], "cmrr_db", "psrr_db", "", "not finite: the circuit is symmetric");

    public static void MeasureWithMismatch(Measurement measurement)
    {
        measurement.Report("rejection with mismatch");
        AmplifierSetup setup = measurement.Setup;
        IReadOnlyList<string> names = setup.MismatchedElements.Count > 0 ? setup.MismatchedElements : FirstOfEachPair(measurement);
        if (names.Intersect(measurement.Bench.ReplacedElements).FirstOrDefault() is { } replaced)
            throw new InputException($"'{replaced}' cannot be mismatched: the bench replaces it when it drives the input.");
        if (names.Count == 0)
        {
            measurement.Figures.Absent("no pair of equal R, C or G; name elements with mismatch=", FigureGroups.Mismatch);
            return;
        }
        Deck mismatched = names.Aggregate(measurement.Driven,
            (deck, name) => deck.WithValue(name, measurement.Bench.Wiring[name].Value!.Value * (1 + setup.Mismatch)));
        var orbit = measurement.Bench.Solve(mismatched, measurement.Orbit);
        string which = setup.MismatchedElements.Count > 0 || names.Count <= 2
            ? string.Join(", ", names)
            : $"one of each of {names.Count} R, C and G pairs";
        string mismatch = $"{which} {100 * setup.Mismatch:G3} % high";
        if (!orbit.IsStable)
        {
            measurement.Figures.Absent($"unstable with {mismatch}", FigureGroups.Mismatch);
            measurement.Warn($"The amplifier is unstable with {mismatch}.");
            return;
        }
        Gains gains = Gains.Of(measurement.Bench, orbit)[Frequency(setup)];
        string unresolved = $"over {Resolutions.RejectionDb} dB with {mismatch}";
        Record(measurement, gains, "cmrr_mismatch_db", "psrr_mismatch_db", $", {mismatch}", unresolved);
        RecordSidebands(measurement, orbit, gains.Differential.Magnitude, $", {mismatch}", unresolved);
    }

    /// <summary>Sets a rejection ratio, unless the unwanted gain is too small to tell from none.</summary>
    public static void Record(Measurement measurement, string name, double wanted, double unwanted, string condition, string ifUnresolved)
    {
        double ratio = Resolutions.Decibels(wanted / unwanted);
        if (ratio < Resolutions.RejectionDb)
            measurement.Figures.Set(name, ratio, $"at {Brief(Frequency(measurement.Setup), "Hz")}{condition}");
        else
            measurement.Figures.Absent(ifUnresolved, name);
    }

    private static void Record(Measurement measurement, Gains gains, string cmrr, string psrr, string condition, string ifUnresolved)
    {
        double wanted = gains.Differential.Magnitude;
        if (measurement.Setup.Channels[0].Input.Count == 1)
            measurement.Figures.Absent(SingleEnded, cmrr);
        else
            Record(measurement, cmrr, wanted, gains.CommonMode.Magnitude, condition, ifUnresolved);

        if (gains.Supplies.Length == 0)
        {
            measurement.Figures.Absent(OrbitFigures.NoSupply, psrr);
            return;
        }
        var (worst, gain) = gains.Supplies.Index().MaxBy(supply => supply.Item.Magnitude);
        Record(measurement, psrr, wanted, gain.Magnitude,
            gains.Supplies.Length > 1 ? $", from {measurement.Setup.Supplies[worst]}{condition}" : condition,
            gain == 0 ? "not finite: nothing couples the supply to the output" : ifUnresolved);
    }

    /// <summary>Mismatch between the choppers leaves the band clean: it sends common mode to either side of the clock.</summary>
    private static void RecordSidebands(Measurement measurement, SteadyState orbit, double wanted, string condition, string ifUnresolved)
    {
        const string Name = "cmrr_sideband_db";
        IReadOnlyList<string> nodes = measurement.Setup.Channels[0].Output;
        if (measurement.ChoppingFrequency is not { } clock || measurement.Setup.Channels[0].Input.Count == 1)
        {
            measurement.Figures.Absent(measurement.ChoppingFrequency is null ? OrbitFigures.NoClock : SingleEnded, Name);
            return;
        }
        int harmonic = (int)Math.Round(clock / orbit.Fundamental);
        AnalysisResult response = orbit.Ac([Frequency(measurement.Setup)], measurement.Bench.CommonModeSource, [-harmonic, harmonic]);
        Record(measurement, Name, wanted, Math.Max(Output(-harmonic), Output(harmonic)), condition, ifUnresolved);

        double Output(int sideband) =>
            (response[$"v({nodes[0]})@{sideband}"][0] - (nodes.Count > 1 ? response[$"v({nodes[1]})@{sideband}"][0] : 0)).Magnitude;
    }

    /// <summary>Pairs up elements of the same kind and value in the order of the netlist, as the two halves are usually written.</summary>
    private static List<string> FirstOfEachPair(Measurement measurement) =>
    [
        .. measurement.Driven.Elements.Where(element => element is { Kind: 'r' or 'c' or 'g', Value: not (null or 0) })
            .GroupBy(element => (element.Kind, Math.Abs(element.Value!.Value), element.Multiplicity))
            .SelectMany(twins => twins.Chunk(2).Where(pair => pair.Length == 2).Select(pair => pair[0].Name)),
    ];
}
