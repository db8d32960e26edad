using System.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.Streaming;

/// <summary>
/// Passes long signals through a clocked circuit, a period at a time. A period is one small matrix wherever a linear model has
/// been shown to agree with the real circuit; elsewhere the real circuit is integrated, and linearised afresh. Inputs are
/// straight lines between knots, and outputs are means between the same knots. Use it from one thread at a time.
/// </summary>
public sealed class StreamingSimulator
{
    // The most periods, and seconds, between checks of the range or of the gain. A failed check of the range takes them back.
    private const int MostUnchecked = 16;
    private const double LongestUnchecked = 1e-3;

    // A model that serves fewer periods costs more than it saves, and is followed by a pause in making them.
    private const int WorthwhilePeriods = 6;

    private readonly StreamLayout layout;
    private readonly RealCircuit circuit;
    private readonly Atlas atlas;
    private readonly Boundary atRest;
    private readonly double[] restLevels, samples, saved, latestInputs;
    private readonly int stride;

    // The state is modal while there is a model, and otherwise the boundary's.
    private double[] modes, next;
    private LinearisedPeriod? model;
    private Boundary boundary;
    private IReadOnlyList<double> gains;
    private long served;
    private int pause, paused;

    /// <summary>Starts in a steady state, which is what "at rest" means from then on.</summary>
    /// <exception cref="InputException">A name or value in the options is wrong.</exception>
    public StreamingSimulator(SteadyState rest, StreamOptions options)
    {
        layout = new StreamLayout(rest.Orbit, options);
        circuit = new RealCircuit(layout, rest.Orbit.Equations, rest.Clocks);
        boundary = atRest = circuit.At(rest.Orbit.Steps[^1].EndState);
        restLevels = [.. layout.Sources.Select(source => source.Dc)];
        latestInputs = layout.Held(restLevels);
        atlas = new Atlas(layout, circuit, atRest, latestInputs);
        IsLinear = !atlas.Rest.CanLeaveRange && !options.IntegratesAll;
        stride = Math.Clamp((int)(Math.Min(LongestUnchecked, 3 * options.LongestSegment) / Period), 1, MostUnchecked);
        (gains, samples) = (atlas.Rest.RelativeGains, new double[atlas.Rest.Samples.Length]);
        (modes, next, saved) = (NewResult(), NewResult(), NewResult());
    }

    private StreamingSimulator(StreamingSimulator other)
    {
        (layout, circuit, atlas, restLevels, stride) = (other.layout, other.circuit, other.atlas, other.restLevels, other.stride);
        (boundary, atRest, latestInputs, IsLinear) = (other.atRest, other.atRest, layout.Held(restLevels), true);
        (gains, samples, modes, next, saved) = (atlas.Rest.RelativeGains, [], NewResult(), NewResult(), []);
    }

    /// <summary>The clock period, s.</summary>
    public double Period => layout.Period;

    /// <summary>The segments in a period.</summary>
    public int Segments => layout.Segments;

    /// <summary>When each period starts, in seconds after a whole number of periods of the deck's own time.</summary>
    public double Phase => layout.Start;

    /// <summary>Whether one matrix serves at every signal level.</summary>
    public bool IsLinear { get; }

    /// <summary>How many linear models have been made.</summary>
    public long Models => atlas.ModelsMade;

    /// <summary>How many extra periods have been integrated to test them.</summary>
    public long Trials => atlas.Trials;

    /// <summary>A second stream, at rest, that keeps to the small-signal response there however large the signal is.</summary>
    public StreamingSimulator Linearised() => new(this);

    /// <summary>Moves to the steady state in which the inputs have always had these levels.</summary>
    /// <exception cref="ConvergenceException">No such steady state was found.</exception>
    public void Settle(IReadOnlyList<double> levels)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(levels.Count, restLevels.Length);
        layout.Held(levels).CopyTo(latestInputs, 0);
        if (IsLinear)
        {
            model = atlas.Rest;
            double[] forcing = model.Step.Apply(new double[model.Rank], latestInputs)[..model.Rank];
            foreach (var (k, mode) in model.Dynamics.Close([.. forcing.Select(each => new Complex(each, 0))], 1).Index())
                modes[k] = mode.Real;
            return;
        }
        model = null;
        boundary = levels.SequenceEqual(restLevels) ? atRest : circuit.At(circuit.Settle(atRest.Near, restLevels, [.. levels]));
    }

    /// <summary>Runs at least one period, and as many more of those given as can run in the same way.</summary>
    /// <param name="inputs">Every input at each knot in turn. The first knot is the last one of the period before.</param>
    /// <param name="outputs">Receives every output's mean over each segment in turn; its length sets the most periods.</param>
    /// <exception cref="ConvergenceException">The real circuit could not be integrated.</exception>
    public StreamRun Advance(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        int periods = outputs.Length / layout.MeanCount, perPeriod = Segments * restLevels.Length;
        if (periods == 0 || inputs.Length < (long)periods * perPeriod + restLevels.Length)
            throw new ArgumentException("Give room for a period's outputs, and inputs at both ends of every segment.");
        layout.Context.CheckCancellation();
        int done = model is null ? 0 : StepMany(model, inputs, outputs, periods);
        bool isIntegrated = done == 0 && !Enter(inputs[..layout.InputCount], outputs);
        done = Math.Max(done, 1);
        served += isIntegrated ? 0 : done;
        inputs.Slice((done - 1) * perPeriod, layout.InputCount).CopyTo(latestInputs);
        return new StreamRun(done, isIntegrated, gains);
    }

    /// <summary>An output's periodic noise about the present state, as if the circuit stayed there.</summary>
    /// <param name="output">The output's index.</param>
    /// <param name="frequencies">Hz.</param>
    public NoiseResult Noise(int output, IReadOnlyList<double> frequencies)
    {
        Frequencies.Check(frequencies, allowZero: false);
        double[] held = layout.Held(latestInputs[^restLevels.Length..]);
        Boundary start = circuit.Run(model?.Expand(modes) ?? boundary, held).End;
        return circuit.Noise(circuit.Run(start, held, freshGrid: true), output, frequencies);
    }

    private double[] NewResult() => new double[AffineMap.Padded(layout.Rows.Length + layout.MeanCount)];

    // Returns how many periods stayed within the model's range.
    private int StepMany(LinearisedPeriod own, ReadOnlySpan<double> inputs, Span<double> outputs, int periods)
    {
        if (IsLinear)
        {
            Step(own, inputs, outputs, 0, periods);
            return periods;
        }
        int done = 0;
        for (int length = stride; done < periods;)
        {
            int last = Math.Min(done + length, periods) - 1;
            modes.AsSpan(0, own.Rank).CopyTo(saved);
            Step(own, inputs, outputs, done, last);
            own.Samples.Apply(modes.AsSpan(0, own.Rank), inputs.Slice(last * Segments * restLevels.Length, layout.InputCount),
                samples);
            if (own.Range.Holds(samples))
            {
                Step(own, inputs, outputs, last, done = last + 1);
                continue;
            }
            if (last == done)
                break;
            saved.AsSpan(0, own.Rank).CopyTo(modes);
            length = 1;
        }
        return done;
    }

    private void Step(LinearisedPeriod own, ReadOnlySpan<double> inputs, Span<double> outputs, int from, int to)
    {
        int rank = own.Rank, means = layout.MeanCount, count = layout.InputCount, perPeriod = Segments * restLevels.Length;
        (double[] now, double[] then, AffineMap map) = (modes, next, own.Step);
        for (int period = from; period < to; period++)
        {
            map.Apply(now.AsSpan(0, rank), inputs.Slice(period * perPeriod, count), then);
            for (int i = 0; i < means; i++)
                outputs[period * means + i] = then[rank + i];
            (now, then) = (then, now);
        }
        (modes, next) = (now, then);
    }

    // Runs one period that no model has been chosen for. Returns false if the real circuit had to do it.
    private bool Enter(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        boundary = model?.Expand(modes) ?? boundary;
        model = IsLinear ? atlas.Rest : layout.Options.IntegratesAll ? null : Choose(inputs);
        if (model is not null)
        {
            model.Entry.Apply(boundary.State, inputs, modes);
            modes.AsSpan(model.Rank, layout.MeanCount).CopyTo(outputs);
            gains = model.RelativeGains;
            return true;
        }
        RealPeriod period = circuit.Run(boundary, inputs);
        period.Means.CopyTo(outputs);
        boundary = period.End;
        if (paused++ >= pause || served >= WorthwhilePeriods)
        {
            gains = atlas.Add(period).RelativeGains;
            int longest = Math.Clamp((int)(LongestUnchecked / Period), 2, MostUnchecked) - 1;
            pause = served >= WorthwhilePeriods ? 0 : Math.Min(2 * pause + 1, longest);
            (served, paused) = (0, 0);
        }
        return false;
    }

    private LinearisedPeriod? Choose(ReadOnlySpan<double> inputs)
    {
        var (nearest, holds) = atlas.Find(boundary, inputs);
        // During a pause, only a model that is new or has begun to serve is worth a trial.
        bool mayTry = paused == 0 || served > 0;
        return holds || (nearest is not null && mayTry && atlas.TryWiden(nearest, boundary, [.. inputs])) ? nearest : null;
    }
}
