using System.Runtime.Intrinsics;
using Chopsim.Analyses.TimeDomain;
using Chopsim.Numerics;

namespace Chopsim.Analyses.Periodic;

/// <summary>What excites a small-signal solution.</summary>
/// <param name="Terms">The input's u, or for an adjoint the output's weights on the unknowns.</param>
/// <param name="IsAdjoint">An adjoint runs backwards and varies as e^(-jωt).</param>
/// <param name="SampleTime">For an adjoint, the one instant of each period at which the output is read.</param>
internal sealed record Forcing(Term[] Terms, bool IsAdjoint, double? SampleTime = null)
{
    public bool SameAs(Forcing other) => Terms.SequenceEqual(other.Terms) && this with { Terms = other.Terms } == other;
}

/// <summary>A forcing at up to four frequencies of a sweep, one in each lane.</summary>
internal sealed class Drive
{
    /// <summary>A step follows the drive itself up to this many radians; past that the oscillation is solved apart.</summary>
    public const double ResolvedAngle = 1;

    private readonly Orbit orbit;
    private readonly Forcing forcing;
    private readonly StageLanes[] phasors;
    private readonly ParticularSolution?[]? particular;
    private readonly int sampleStep;

    /// <param name="orbit">The orbit that is driven.</param>
    /// <param name="forcing">What drives it.</param>
    /// <param name="frequencies">The whole sweep.</param>
    /// <param name="points">This drive's points in the sweep, from <see cref="Groups"/>.</param>
    public Drive(Orbit orbit, Forcing forcing, IReadOnlyList<double> frequencies, int[] points)
    {
        (this.orbit, this.forcing, Points) = (orbit, forcing, points);
        double Lane(int lane) => frequencies[points[Math.Min(lane, points.Length - 1)]];
        Frequency = Vector256.Create(Lane(0), Lane(1), Lane(2), Lane(3));
        PhasePerPeriod = Lanes.Phasor(2 * Math.PI * orbit.Period * Frequency);
        phasors = Projected(Sign * Frequency);
        sampleStep = forcing.SampleTime is { } time ? orbit.IndexAt(orbit.Wrap(time) - 1e-14 * orbit.Period) : -1;
        Weights = orbit.Sidebands;
        if (Frequency[0] > HighestResolved(orbit))
        {
            particular = ParticularSolution.ForLongSteps(orbit, forcing, 2 * Math.PI * Frequency[0]);
            Shift = (long)Math.Round(Frequency[0] * orbit.Period);
            Weights = new SidebandWeights(orbit.Steps, orbit.Period);
        }
        Analysis = IsFast ? Projected(-Sign * BaseFrequency) : [.. phasors.Select(phasor => phasor.Conjugate)];
    }

    public int[] Points { get; }

    public Vector256<double> Frequency { get; }

    public bool IsAdjoint => forcing.IsAdjoint;

    /// <summary>The solution varies as e^(j Sign ωt) times something periodic.</summary>
    public int Sign => IsAdjoint ? -1 : 1;

    public Lanes PhasePerPeriod { get; }

    /// <summary>
    /// How many clock harmonics are taken off a fast drive's frequency, so that the steps resolve what is left.
    /// </summary>
    public long Shift { get; }

    public Vector256<double> BaseFrequency => Frequency - Vector256.Create(Shift / orbit.Period);

    /// <summary>By step, what turns the solution into a periodic envelope of the base frequency.</summary>
    public StageLanes[] Demodulation => field ??= Phasors(-Sign * BaseFrequency);

    /// <summary>The same, projected so that sums over it are exact integrals.</summary>
    public StageLanes[] Analysis { get; }

    public SidebandWeights Weights { get; }

    public bool IsFast => particular is not null;

    /// <summary>The highest frequency that every step follows by itself.</summary>
    public static double HighestResolved(Orbit orbit) => ResolvedAngle / (2 * Math.PI * orbit.Steps.Max(step => step.Length));

    /// <summary>Packs a sweep's points into drives: four slow frequencies together, a fast one alone.</summary>
    public static int[][] Groups(Orbit orbit, IReadOnlyList<double> frequencies)
    {
        double highest = HighestResolved(orbit);
        var points = Enumerable.Range(0, frequencies.Count).ToLookup(point => frequencies[point] > highest);
        return [.. points[true].Chunk(1), .. points[false].Chunk(Lanes.Count)];
    }

    public ParticularSolution? Particular(int step) => particular?[step];

    /// <summary>Adds the forcing to a step's right-hand side.</summary>
    public void Force(int index, StageLanes[] right)
    {
        if (Particular(index) is not null || (sampleStep >= 0 && index != sampleStep))
            return;
        Vector256<double> weights = sampleStep >= 0 ? Vector256.Create(0, 0, orbit.Period, 0)
            : IsAdjoint ? Radau.Weights * orbit.Steps[index].Length : Vector256<double>.One;
        ref StageLanes phasor = ref phasors[index];
        var weighted = new StageLanes(weights[0] * phasor.First, weights[1] * phasor.Second, weights[2] * phasor.Third);
        foreach (var (row, weight) in forcing.Terms)
            right[row].Add(Lanes.All(-weight), weighted);
    }

    // Exact integrals matter on a clock harmonic, where a slow mode magnifies any net charge per period millions of times.
    private StageLanes[] Projected(Vector256<double> frequency)
    {
        Vector256<double> omega = 2 * Math.PI * frequency;
        var values = new StageLanes[orbit.Steps.Length];
        for (int i = 0; i < values.Length; i++)
            values[i].Add(Lanes.Phasor(omega * orbit.Steps[i].Start), Radau.NearestParabola(omega * orbit.Steps[i].Length));
        return values;
    }

    private StageLanes[] Phasors(Vector256<double> frequency)
    {
        Vector256<double> omega = 2 * Math.PI * frequency;
        var values = new StageLanes[orbit.Steps.Length];
        for (int i = 0; i < values.Length; i++)
        {
            Step step = orbit.Steps[i];
            values[i] = new StageLanes(
                Lanes.Phasor(omega * step.Time(0)), Lanes.Phasor(omega * step.Time(1)), Lanes.Phasor(omega * step.Time(2)));
        }
        return values;
    }
}
