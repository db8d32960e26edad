using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>One period of steps, each with its factored Jacobian. It starts at a quiet time, away from any edge.</summary>
/// <remarks><paramref name="similar"/> is the monodromy matrix of the orbit that this one was made from, if any.</remarks>
internal sealed class Orbit(Equations equations, double period, Step[] steps, MonodromyMatrix? similar)
{
    /// <summary>The largest ratio between neighbouring steps.</summary>
    public const double StepGrowth = 2.5;

    /// <summary>The shortest step after a flip, as a fraction of the clock's period.</summary>
    public const double ShortestStepFraction = 1e-11;

    private readonly Lock monodromyLock = new();
    private MonodromyMatrix? monodromy;
    private StageValues[][]? noiseAmplitudes;

    public Equations Equations => equations;

    public SimulationContext Context => equations.Context;

    public double Period => period;

    public Step[] Steps => steps;

    public double Start => steps[0].Start;

    public int Size => equations.Circuit.Size;

    public SidebandWeights Sidebands { get; } = new(steps, period);

    /// <summary>The slots that hold a capacitance in some step.</summary>
    public (int Slot, int Row, int Column)[] ChargeSlots { get; } = FindChargeSlots(equations.Circuit.Pattern, steps);

    /// <summary>Those that sweeps on this grid have worked out.</summary>
    public List<RestResponse> RestResponses { get; } = [];

    public MonodromyMatrix Monodromy
    {
        get
        {
            lock (monodromyLock)
                return monodromy ??= new MonodromyMatrix(this);
        }
    }

    public bool HasMonodromy => monodromy is not null;

    /// <summary>The nearest monodromy matrix that has been worked out.</summary>
    public MonodromyMatrix? KnownMonodromy => monodromy ?? similar;

    /// <summary>Each noise source's amplitude, by step and then by source.</summary>
    public StageValues[][] NoiseAmplitudes => noiseAmplitudes ??= EvaluateNoise();

    /// <summary>The sources that make any noise on this orbit.</summary>
    public int[] ActiveNoiseSources => field ??= [.. equations.Circuit.NoiseSources.Index()
        .Where(source => source.Item.Plus != source.Item.Minus
            && NoiseAmplitudes.Any(step => step[source.Index].Values != Vector256<double>.Zero))
        .Select(source => source.Index)];

    /// <summary>
    /// The middle of each of the longest steps, which together fill nearly all the period, with its share of them.
    /// </summary>
    public (double Weight, CircuitState State, double Time)[] Samples => field ??= Sample();

    /// <summary>The time within this orbit that is a whole number of periods from <paramref name="time"/>.</summary>
    public double Wrap(double time) => time - Math.Floor((time - Start) / period) * period;

    /// <summary>The step that holds a time, or the nearest one.</summary>
    public int IndexAt(double time) => IndexAt(steps, time);

    public static int IndexAt(Step[] steps, double time)
    {
        int low = 0, high = steps.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (time <= steps[middle].End)
                high = middle;
            else
                low = middle + 1;
        }
        return low;
    }

    private static (int, int, int)[] FindChargeSlots(SparsePattern pattern, Step[] steps)
    {
        double[] anyBits = new double[pattern.SlotCount];
        foreach (Step step in steps)
            TensorPrimitives.BitwiseOr<double>(anyBits, step.EndCapacitance, anyBits);
        return [.. Enumerable.Range(1, pattern.SlotCount - 1)
            .Where(slot => anyBits[slot] != 0).Select(slot => (slot, pattern.Rows[slot], pattern.Columns[slot]))];
    }

    private (double, CircuitState, double)[] Sample()
    {
        double covered = 0;
        Step[] longest = [.. steps
            .OrderByDescending(step => step.Length)
            .TakeWhile(step => (covered += step.Length) - step.Length < 0.998 * period)];
        double total = longest.Sum(step => step.Length);
        return [.. longest.Select(step =>
            (step.Length / total, step.StateAt(step.Start + step.Length / 2), step.Start + step.Length / 2))];
    }

    private StageValues[][] EvaluateNoise()
    {
        int count = equations.Circuit.NoiseSources.Length;
        var amplitudes = new StageValues[steps.Length][];
        Context.InParallel(steps.Length, () => new double[Radau.Stages * count], (index, values) =>
        {
            Step step = steps[index];
            for (int stage = 0; stage < Radau.Stages; stage++)
                equations.Circuit.Noise(
                    equations.State(step.Lane(stage), step.Discrete, step.Time(stage)), values.AsSpan(stage * count, count));
            amplitudes[index] = new StageValues[count];
            for (int s = 0; s < count; s++)
                amplitudes[index][s].Values = Vector256.Create(values[s], values[count + s], values[2 * count + s], 0);
        });
        return amplitudes;
    }
}
