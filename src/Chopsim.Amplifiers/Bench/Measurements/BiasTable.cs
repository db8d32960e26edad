using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>What the transistors of a steady state are doing.</summary>
internal static class BiasTable
{
    /// <summary>Below this share of the physical limit, a model's noise is worth a warning.</summary>
    public const double SuspectNoise = 0.9;

    private const double SwitchingSwing = 0.4, IdleCurrent = 2e-11, Always = 0.995;

    public static IReadOnlyList<TransistorBias> Of(Deck deck, SteadyState orbit) =>
        [.. deck.Elements.Where(element => element.Kind == 'm').Select(element => Of(element.Name, orbit, deck.Temperature))];

    public static TransistorBias Of(string name, SteadyState orbit, double celsius)
    {
        IReadOnlyList<ElementReading> readings = orbit.Readings(name);
        double Mean(Func<IReadOnlyDictionary<string, double>, double> quantity) =>
            readings.Sum(each => each.Weight * quantity(each.Values));
        static double GateDrive(IReadOnlyDictionary<string, double> at) => at["vgs"] - Math.Min(0, at["vds"]);

        double kT = Physics.Boltzmann * (celsius + Physics.ZeroCelsius), current = Mean(at => Math.Abs(at["id"]));
        double saturated = Mean(at => Math.Abs(at["vds"]) > Math.Max(at["vdsat"], 3 * kT / Physics.ElementaryCharge) ? 1 : 0);
        double swing = readings.Max(each => GateDrive(each.Values)) - readings.Min(each => GateDrive(each.Values));
        IReadOnlyDictionary<string, double> shape = readings[0].Values;
        return new TransistorBias
        {
            Name = name,
            Region = swing > SwitchingSwing ? TransistorRegion.Switching
                : current < IdleCurrent ? TransistorRegion.Idle
                : saturated > Always ? TransistorRegion.Saturated
                : saturated > 1 - Always ? TransistorRegion.LeavesSaturation
                : TransistorRegion.Triode,
            SaturatedFraction = Math.Min(1, saturated),
            Current = current,
            Gm = Mean(at => at["gm"]),
            Gds = Mean(at => at["gds"]),
            Vgs = Mean(GateDrive),
            Vds = Mean(at => Math.Abs(at["vds"])),
            Vdsat = Mean(at => at["vdsat"]),
            Area = shape["m"] * (shape["w"] * shape["l"] + shape["ad"] + shape["as"]),
            NoiseOverLimit = Mean(at => at["sid"]) / Mean(at => 2 * kT * (at["gm"] + at["gmbs"] + 2 * at["gds"])),
        };
    }

    /// <summary>Warns where the transistors that matter to the noise have models quieter than physics allows.</summary>
    public static void CheckNoise(Session session, IReadOnlyList<NoiseShare> shares)
    {
        double total = shares.Sum(share => share.Power);
        var transistors = session.Specimen.Driven.Elements
            .Where(element => element.Kind == 'm')
            .Select(element => element.Name)
            .ToHashSet();
        var suspects = shares.Where(share => transistors.Contains(share.Name) && share.Thermal > 5e-4 * total)
            .Select(share => (share, ratio: Of(share.Name, session.Orbit, session.Specimen.Driven.Temperature).NoiseOverLimit))
            .Where(each => each.ratio is > 0 and < SuspectNoise)
            .Select(each => (each.share.Name, each.ratio, missing: each.share.Thermal * (1 / each.ratio - 1)))
            .OrderByDescending(each => each.missing).ToArray();
        double rise = Math.Sqrt(1 + suspects.Sum(each => each.missing) / total) - 1;
        if (rise > 0.01)
        {
            session.Warn($"The models of {suspects.Length} transistors give less white noise than the shot-noise limit: "
                + $"{suspects[0].Name} has {100 * suspects[0].ratio:F0} % of it. "
                + $"At the limit, noise and NEF would be {100 * rise:F0} % higher.");
        }
    }
}
