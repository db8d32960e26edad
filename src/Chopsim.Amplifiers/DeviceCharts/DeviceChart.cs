using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Results;
using static System.FormattableString;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>A transistor and the bias at which to chart it. Voltages are magnitudes, for a PMOS too.</summary>
/// <param name="Process">Whose models to use.</param>
/// <param name="Device"><c>nfet</c> or <c>pfet</c> for the core device, or any transistor by the PDK's own name.</param>
public sealed record DeviceChartOptions(OpenProcess Process, string Device)
{
    /// <summary>Metres.</summary>
    public double Width { get; init; } = 10e-6;

    /// <summary>Metres.</summary>
    public double Length { get; init; } = 1e-6;

    /// <summary>Volts.</summary>
    public double Vds { get; init; } = 0.9;

    /// <summary>Reverse body bias, V.</summary>
    public double Vsb { get; init; }

    /// <summary>The library's section; null for the typical one.</summary>
    public string? Corner { get; init; }

    /// <summary>°C.</summary>
    public double Temperature { get; init; } = 27;

    /// <summary>Where the models are; null for <c>$PDK_ROOT</c>.</summary>
    public string? PdkRoot { get; init; }
}

/// <summary>A transistor at one gate voltage.</summary>
/// <param name="Bias">Its operating point.</param>
/// <param name="WhiteNoise">Thermal noise referred to the gate, V/√Hz.</param>
/// <param name="FlickerCorner">Where flicker noise falls to the thermal noise, Hz.</param>
public sealed record DevicePoint(TransistorBias Bias, double WhiteNoise, double FlickerCorner)
{
    /// <summary>gm/Id, 1/V.</summary>
    public double Efficiency => Bias.Gm / Bias.Current;

    /// <summary>gm/gds.</summary>
    public double IntrinsicGain => Bias.Gm / Bias.Gds;
}

/// <summary>The curves from which a transistor is sized by gm/Id.</summary>
/// <param name="Points">From weak to strong inversion.</param>
/// <param name="Warnings">What the user should know about the model.</param>
public sealed record DeviceChart(IReadOnlyList<DevicePoint> Points, IReadOnlyList<string> Warnings)
{
    private const double GateStep = 0.025, SmallestCurrentPerSquare = 1e-12;

    /// <summary>Simulates one copy of the transistor at each gate voltage, all in one circuit.</summary>
    /// <exception cref="InputException">The models are not found, or have no such device or size.</exception>
    public static DeviceChart Measure(DeviceChartOptions options, SimulationOptions? simulation = null)
    {
        if (!(options.Width > 0 && options.Length > 0 && options.Vds > 0 && options.Vsb >= 0))
            throw new InputException("Width, length and Vds must be above zero, and Vsb must not be below it.");
        if (!$"{options.Device}{options.Corner}".All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'))
            throw new InputException("A device or a corner is named with letters, digits and underscores.");
        OpenProcess process = options.Process;
        string device = process.DeviceName(options.Device.ToLowerInvariant());
        int sign = device.Contains("pfet", StringComparison.Ordinal) ? -1 : 1;
        string[] lines =
        [
            device, process.ModelLines(options.Corner), Invariant($".temp {options.Temperature}"),
            Invariant($"Vd d 0 {sign * options.Vds}\nVb b 0 {-sign * options.Vsb}"),
            .. Enumerable.Range(0, (int)Math.Round(process.CoreSupply / GateStep) + 1).Select(k =>
                Invariant($"Vg{k} g{k} 0 {sign * k * GateStep}\nX{k} d g{k} 0 b {device} ")
                + Invariant($"w={options.Width / process.LengthUnit} l={options.Length / process.LengthUnit}")),
        ];
        Deck deck = Deck.Parse(process.WithLocalPaths(string.Join('\n', lines), options.PdkRoot), name: "gmid");
        var simulator = new Simulator(deck, simulation);
        SteadyState rest = simulator.SteadyState(1e6);
        var noise = simulator.Noise("i(vd)", "vg0", [1, 10]).Contributors.ToDictionary(each => each.Element);

        DevicePoint[] points = [.. BiasTable.Of(deck, rest)
            .Where(bias => bias.Current > SmallestCurrentPerSquare * options.Width / options.Length && bias.Gm > 0)
            .Select(bias => Point(bias, noise[bias.Name]))];
        DevicePoint? quietest = points
            .Where(point => point.Bias.NoiseOverLimit < BiasTable.SuspectNoise)
            .MinBy(point => point.Bias.NoiseOverLimit);
        return new DeviceChart(points, quietest is null ? simulator.Warnings : [.. simulator.Warnings,
            $"The model of {device} gives less white noise than the shot-noise limit: "
            + $"{100 * quietest.Bias.NoiseOverLimit:F0} % of it at "
            + $"gm/Id = {quietest.Efficiency:F1} /V. That flatters NEF."]);
    }

    private static DevicePoint Point(TransistorBias bias, NoiseContributor noise)
    {
        double exponent = Math.Log10(noise.Flicker[0] / noise.Flicker[1]);
        return new DevicePoint(
            bias, Math.Sqrt(noise.White[0]) / bias.Gm, Math.Pow(noise.Flicker[0] / noise.White[0], 1 / exponent));
    }
}
