using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>CMRR and PSRR under a stated mismatch, which a symmetric circuit needs in order to have either.</summary>
internal static class MismatchTest
{
    private const string Sidebands = "cmrr_sideband_db";

    public static void Measure(Measurement measurement)
    {
        measurement.Report("rejection with mismatch");
        var (bench, setup) = (measurement.Bench, measurement.Setup);
        bool named = setup.MismatchedElements.Count > 0, differential = setup.Channels[0].Input.Count > 1;
        IReadOnlyList<string> names = named ? setup.MismatchedElements : FirstOfEachPair(measurement.Driven);
        if (names.Intersect(bench.ReplacedElements).FirstOrDefault() is { } replaced)
            throw new InputException($"'{replaced}' cannot be mismatched: the bench replaces it when it drives the input.");
        // A chopper cancels whatever mismatch lies behind it, so the default includes one in front of it.
        double lead = setup.SourceImbalance ?? (differential && !named ? 1e3 : 0);
        if (names.Count == 0 && lead == 0)
        {
            measurement.Figures.Absent("no pair of equal R, C or G; name elements with mismatch=", FigureGroups.Mismatch);
            return;
        }
        string elements = named
            ? $"{string.Join(", ", names)} {100 * setup.Mismatch:G3} % high"
            : $"equal R, C and G pairs {100 * setup.Mismatch:G3} % apart";
        string mismatch = lead == 0 ? elements : $"{Brief(lead, "Ω")} in one lead{(names.Count > 0 ? $" and {elements}" : "")}";

        Deck driven = lead == 0 ? measurement.Driven : bench.Drive(new Stimulus { Electrodes = (new(0, lead, 0), null) });
        foreach (string name in names)
            driven = driven.WithValue(name, bench.Wiring[name].Value!.Value * (1 + setup.Mismatch));
        SteadyState orbit = bench.Solve(driven, measurement.Orbit);
        if (!orbit.IsStable)
        {
            measurement.Figures.Absent($"unstable with {mismatch}", FigureGroups.Mismatch);
            measurement.Warn($"The amplifier is unstable with {mismatch}.");
            return;
        }

        var reading = new RejectionReading(measurement, driven, orbit);
        string condition = $", {mismatch}";
        reading.RecordCommonMode("cmrr_mismatch_db", condition);
        reading.RecordSupplies("psrr_mismatch_db", condition);
        if (differential && measurement.ChoppingHarmonic > 0)
            reading.Record(Sidebands, SidebandGain(measurement, orbit, reading.Frequency), condition);
        else
            measurement.Figures.Absent(differential ? OrbitFigures.NoClock : RejectionReading.SingleEnded, Sidebands);
    }

    /// <summary>Mismatch between the choppers leaves the band clean: it sends common mode to either side of the clock.</summary>
    private static double SidebandGain(Measurement measurement, SteadyState orbit, double frequency)
    {
        IReadOnlyList<string> nodes = measurement.Setup.Channels[0].Output;
        int[] sidebands = [-measurement.ChoppingHarmonic, measurement.ChoppingHarmonic];
        AnalysisResult response = orbit.Ac([frequency], measurement.Bench.CommonModeSource, sidebands);
        return sidebands.Max(k =>
            (response[$"v({nodes[0]})@{k}"][0] - (nodes.Count > 1 ? response[$"v({nodes[1]})@{k}"][0] : 0)).Magnitude);
    }

    /// <summary>Pairs up elements of one kind and value in the netlist's order, as the two halves are usually written.</summary>
    private static List<string> FirstOfEachPair(Deck deck) =>
    [
        .. deck.Elements.Where(element => element is { Kind: 'r' or 'c' or 'g', Value: not (null or 0) })
            .GroupBy(element => (element.Kind, Math.Abs(element.Value!.Value), element.Multiplicity))
            .SelectMany(twins => twins.Chunk(2).Where(pair => pair.Length == 2).Select(pair => pair[0].Name)),
    ];
}
