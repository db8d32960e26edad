using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The figures read straight from the steady state: supply current, power, ripple and offset.</summary>
internal static class OrbitFigures
{
    public const string NoSupply = "no supply is named with --supply or supply=", NoClock = "the circuit has no clock";

    public static IReadOnlyList<SupplyDraw> MeasureSupplies(Measurement measurement)
    {
        DeckElement[] sources = [.. measurement.Setup.Supplies.Select(name => measurement.Bench.Wiring[name])];
        if (sources.Length == 0)
        {
            measurement.Figures.Absent(NoSupply, "supply_current_a", "power_w");
            return [];
        }
        SupplyDraw[] draws = [.. sources.Select(source =>
            new SupplyDraw(source.Name, Mean($"v({source.Nodes[0]},{source.Nodes[1]})"), -Mean($"i({source.Name})")))];

        // Current that leaves one supply and returns through another, as between ± rails, counts once.
        double current = sources.Zip(draws)
            .SelectMany(pair => new[] { (pair.First.Nodes[0], pair.Second.Current), (pair.First.Nodes[1], -pair.Second.Current) })
            .GroupBy(terminal => terminal.Item1).Sum(node => Math.Max(0, node.Sum(terminal => terminal.Item2)));
        string condition = draws is [SupplyDraw only] ? $"from {only.Name} at {Brief(only.Voltage, "V")}" : "all supplies";
        int channels = measurement.Setup.Channels.Count;
        measurement.Figures.Set("supply_current_a", current, channels > 1 ? $"{condition}, for {channels} channels" : condition);
        measurement.Figures.Set("power_w", draws.Sum(draw => draw.Power), channels > 1 ? $"for {channels} channels" : "");
        return draws;

        double Mean(string signal) => measurement.Orbit.Harmonic(signal, 0).Real;
    }

    public static void MeasureRipple(Measurement measurement)
    {
        if (measurement.ChoppingFrequency is not { } clock)
        {
            measurement.Figures.Absent(NoClock, "ripple_v", "ripple_vpp");
            return;
        }
        string output = measurement.Bench.Output();
        double amplitude = 2 * measurement.Orbit.Harmonic(output, measurement.ChoppingHarmonic).Magnitude;
        IReadOnlyList<double> waveform = measurement.Orbit[output].Real;
        double resolution = Resolution(measurement);
        SetResolved(measurement, "ripple_v", amplitude, resolution, $"peak, at {Brief(clock, "Hz")}");
        SetResolved(measurement, "ripple_vpp", waveform.Max() - waveform.Min(), resolution, "peak to peak");
    }

    public static void MeasureOffset(Measurement measurement, double gain)
    {
        double mean = measurement.Orbit.Harmonic(measurement.Bench.Output(), 0).Real;
        if (measurement.Setup.Channels[0].Output.Count == 1)
        {
            double level = Math.Abs(mean) < Resolution(measurement) ? 0 : mean;
            measurement.Figures.Absent($"a single-ended output has no zero; it rests at {Brief(level, "V")}", "offset_v");
        }
        else
            SetResolved(measurement, "offset_v", mean / gain, Resolution(measurement) / gain, "mean output over gain");
    }

    /// <summary>The smallest output voltage that is more than the integration's error on the output nodes, V.</summary>
    private static double Resolution(Measurement measurement)
    {
        var nodes = measurement.Setup.Channels[0].Output.Select(node => measurement.Orbit[$"v({node})"].Real);
        double error = nodes.Max(volts =>
            Math.Max(Resolutions.OfLevel * volts.Max(Math.Abs), Resolutions.OfSwing * (volts.Max() - volts.Min())));
        return Resolutions.RoundUp(Math.Max(Resolutions.Voltage, error));
    }

    private static void SetResolved(Measurement measurement, string name, double value, double resolution, string condition)
    {
        bool resolved = Math.Abs(value) >= resolution;
        measurement.Figures.Set(name, resolved ? value : 0, resolved ? condition : $"none above {Brief(resolution, "V", 1)}");
    }
}
