using System.Numerics;

namespace Chopsim.Tests.Models;

/// <summary>One device with a voltage forced on each pin.</summary>
/// <param name="Letter">The element's SPICE letter.</param>
/// <param name="Rest">Its line after the nodes.</param>
/// <param name="Volts">Pin by pin.</param>
internal sealed record Specimen(char Letter, string Rest, params double[] Volts)
{
    /// <summary>Small-signal measurements are made at these frequencies, Hz.</summary>
    public static readonly double[] Frequencies = [1, 1e3, 1e6, 1e9];

    /// <summary>Added to the line for ngspice alone.</summary>
    public string ForPeer { get; init; } = "";

    public static string Tag(int index) => $"_u{index}_";

    public static string Source(int index, int pin) => $"v{Tag(index)}{pin}";

    /// <summary>The device and its sources, which stand on the nodes that <paramref name="foot"/> names for each pin.</summary>
    public string Lines(int index, Func<int, string> foot) =>
        $"{Letter}{Tag(index)} {string.Join(' ', Volts.Select((_, pin) => $"p{index}_{pin}"))} {Rest}\n"
        + string.Concat(Volts.Select((volts, pin) => $"{Source(index, pin)} p{index}_{pin} {foot(pin)} {volts:R}\n"));

    public override string ToString() => $"{Rest} at {string.Join(", ", Volts.Select(volts => $"{volts:G4}"))} V";
}

/// <summary>What the sources see of one specimen.</summary>
internal sealed class Reading(int pins)
{
    /// <summary>Through each pin's source.</summary>
    public double[] Current { get; } = new double[pins];

    /// <summary>By frequency, pin whose current is read, and pin that is driven.</summary>
    public Complex[,,] Admittance { get; } = new Complex[Specimen.Frequencies.Length, pins, pins];

    /// <summary>A²/Hz by frequency, in the current of each of the first two pins.</summary>
    public double[,] Noise { get; } = new double[Specimen.Frequencies.Length, 2];

    public IReadOnlyDictionary<string, double> Observed { get; set; } = new Dictionary<string, double>();
}
