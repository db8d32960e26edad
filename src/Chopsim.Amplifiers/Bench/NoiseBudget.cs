namespace Chopsim.Amplifiers.Bench;

/// <summary>An amplifier's input-referred noise: its spectrum, and who makes it.</summary>
public sealed class NoiseBudget
{
    internal NoiseBudget(IReadOnlyList<NoiseDensity> spectrum, IEnumerable<NoiseShare> sources)
    {
        Spectrum = spectrum;
        Sources = LoudestFirst(sources);
        // Where one instance wraps the whole amplifier, the blocks are the instances inside it.
        int depth = 1;
        while (Sources.Count > 1 && Sources.DistinctBy(source => Block(source.Name, depth)).Count() == 1)
            depth++;
        Blocks = LoudestFirst(Sources.GroupBy(source => Block(source.Name, depth), NoiseShare.Sum));
        Total = NoiseShare.Sum("total", Sources);
    }

    /// <summary>The density at rising frequencies.</summary>
    public IReadOnlyList<NoiseDensity> Spectrum { get; }

    /// <summary>Each noisy element's part of the noise in the band, loudest first.</summary>
    public IReadOnlyList<NoiseShare> Sources { get; }

    /// <summary>The same, summed over each outermost subcircuit instance. An element outside them all is its own block.</summary>
    public IReadOnlyList<NoiseShare> Blocks { get; }

    /// <summary>All sources together.</summary>
    public NoiseShare Total { get; }

    private static string Block(string element, int depth) => string.Join('.', element.Split('.').Take(depth));

    // Twins differ only by rounding, which must not decide their order.
    private static NoiseShare[] LoudestFirst(IEnumerable<NoiseShare> shares) =>
        [.. shares.OrderByDescending(share => Math.Round(Math.Log(share.Power), 4)).ThenBy(s => s.Name, StringComparer.Ordinal)];
}

/// <summary>Input-referred noise integrated over the band.</summary>
/// <param name="Name">The element or block.</param>
/// <param name="Thermal">Thermal and shot noise, V².</param>
/// <param name="Flicker">Flicker noise, V².</param>
public sealed record NoiseShare(string Name, double Thermal, double Flicker)
{
    /// <summary>Both together, V².</summary>
    public double Power => Thermal + Flicker;

    /// <summary>Several shares as one.</summary>
    public static NoiseShare Sum(string name, IEnumerable<NoiseShare> shares) =>
        shares.Aggregate(new NoiseShare(name, 0, 0), (sum, share) =>
            new(name, sum.Thermal + share.Thermal, sum.Flicker + share.Flicker));
}

/// <summary>Input-referred noise density at one frequency.</summary>
/// <param name="Frequency">Hz.</param>
/// <param name="Thermal">Thermal and shot noise, V²/Hz.</param>
/// <param name="Flicker">Flicker noise, V²/Hz.</param>
public readonly record struct NoiseDensity(double Frequency, double Thermal, double Flicker)
{
    /// <summary>Both together, V²/Hz.</summary>
    public double Total => Thermal + Flicker;
}
