using Chopsim.Analyses.Periodic;
using Chopsim.Devices;
using Chopsim.Results;

namespace Chopsim.Analyses.Streaming;

/// <summary>
/// How one period is written as vectors. Its state is the stored charges, each divided by its row's capacitance to give volts.
/// Its inputs are the sources' values at the knots between segments, knot by knot, both ends included. Its outputs are their
/// means, segment by segment.
/// </summary>
internal sealed class StreamLayout
{
    private const int MostSegments = 512;

    public StreamLayout(Orbit rest, StreamOptions options)
    {
        if (options.Outputs.Count == 0 || options.Outputs.Count > options.Inputs.Count)
            throw new InputException("A stream needs an output, and an input for each output.");
        if (!(options.LongestSegment > 0 && options.GainFrequency > 0 && options.Tolerance > 0))
            throw new InputException("A stream's segment length, gain frequency and tolerance must be above zero.");
        double segments = Math.Max(1, Math.Ceiling(rest.Period / options.LongestSegment - 1e-9));
        if (segments > MostSegments)
        {
            throw new InputException(
                $"The signal is too fast for a circuit that repeats at {Engineering.Format(1 / rest.Period, "Hz")}: "
                + $"a period would need {segments:G4} segments, and the limit is {MostSegments}.");
        }
        (Options, Context, Start, Period, Segments) = (options, rest.Context, rest.Start, rest.Period, (int)segments);
        Sources = [.. options.Inputs.Select(Context.Signals.Source)];
        Outputs = [.. options.Outputs.Select(Context.Signals.Find)];
        Watches = new Watches(rest, Math.Clamp(Segments, 3, 16));

        double[] largest = new double[rest.Size];
        int[] rowOfSlot = Context.Circuit.Pattern.Rows;
        foreach (double[] capacitance in rest.Steps.Select(step => step.EndCapacitance).Append(Watches.CapacitanceElsewhere))
        {
            for (int slot = 1; slot < capacitance.Length; slot++)
                largest[rowOfSlot[slot]] = Math.Max(largest[rowOfSlot[slot]], Math.Abs(capacitance[slot]));
        }
        Rows = [.. Enumerable.Range(1, rest.Size - 1).Where(row => largest[row] > 0)];
        Capacitance = [.. Rows.Select(row => largest[row])];
    }

    public StreamOptions Options { get; }

    public SimulationContext Context { get; }

    public double Start { get; }

    public double Period { get; }

    public int Segments { get; }

    public IndependentSource[] Sources { get; }

    public Signal[] Outputs { get; }

    public Watches Watches { get; }

    /// <summary>The equations that store charge or flux.</summary>
    public int[] Rows { get; }

    public double[] Capacitance { get; }

    public double Interval => Period / Segments;

    public int InputCount => (Segments + 1) * Sources.Length;

    public int MeanCount => Segments * Outputs.Length;

    /// <summary>A time in the period, counted in segments.</summary>
    public double Position(double time) => (time - Start) / Interval;

    public int SegmentAt(double time) => Math.Clamp((int)Position(time), 0, Segments - 1);

    public double[] State(double[] charge) => [.. Rows.Select((row, i) => charge[row] / Capacitance[i])];

    /// <summary>The inputs of a period in which the sources hold their levels.</summary>
    public double[] Held(IReadOnlyList<double> levels) => [.. Enumerable.Repeat(levels, Segments + 1).SelectMany(knot => knot)];

    /// <summary>One output's mean over the whole period, from the segments' means.</summary>
    public double PeriodMean(ReadOnlySpan<double> means, int output)
    {
        double sum = 0;
        for (int segment = 0; segment < Segments; segment++)
            sum += means[segment * Outputs.Length + output];
        return sum / Segments;
    }
}
