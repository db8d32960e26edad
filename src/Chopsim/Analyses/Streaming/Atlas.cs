namespace Chopsim.Analyses.Streaming;

/// <summary>
/// The linear models made so far. A model's range grows only by trial: the real circuit is integrated for a period from a
/// point further out than the signal has gone, and the range takes in that point if the two agree.
/// </summary>
internal sealed class Atlas
{
    private const double RelativeTolerance = 1e-3;

    // A trial goes at least this many times as far as the signal, or the range would creep outwards a period at a time.
    private const double LeastStretch = 1.2, UsualStretch = 1.7, BoldStretch = 4, MostStretch = 1000;
    private const int MostModels = 2000, MostTrials = 3;
    private const long MostBytes = 96L << 20;

    private readonly StreamLayout layout;
    private readonly RealCircuit circuit;
    private readonly (int Plus, int Minus)[] watches;
    private readonly double[] restGains, restLevels, tolerances, floors, reach, samples;

    // The most recently used is last.
    private readonly List<LinearisedPeriod> models = [];
    private long bytes;
    private double latestError;

    public Atlas(StreamLayout layout, RealCircuit circuit, Boundary atRest, double[] inputs)
    {
        (this.layout, this.circuit, watches) = (layout, circuit, layout.Watches.All);
        RealPeriod first = circuit.Run(atRest, inputs), period = circuit.Run(atRest, inputs, freshGrid: true);
        Rest = new LinearisedPeriod(layout, circuit.Refined(period));
        restGains = Rest.Dynamics.Gains();
        Rest.RelativeGains = [.. restGains.Select(_ => 1.0)];
        restLevels = [.. restGains.Select((_, output) => layout.PeriodMean(period.Means, output))];
        // No model can agree with the integrator better than the integrator agrees with itself.
        tolerances = [.. Errors(Rest, first).Select(error => Math.Max(layout.Options.Tolerance, 3 * error))];
        floors = layout.Watches.Floors(period.Orbit);
        (reach, samples) = ([.. floors], new double[Rest.EntrySamples.Length]);
        models.Add(Rest);
    }

    public LinearisedPeriod Rest { get; }

    public long Trials { get; private set; }

    public long ModelsMade { get; private set; } = 1;

    /// <summary>A model whose range holds the period, if there is one; otherwise the model that is nearest to it.</summary>
    public (LinearisedPeriod? Model, bool Holds) Find(Boundary start, ReadOnlySpan<double> inputs)
    {
        (LinearisedPeriod? nearest, double least) = (null, double.PositiveInfinity);
        for (int i = models.Count - 1; i >= 0; i--)
        {
            LinearisedPeriod model = models[i];
            if (!model.Start.Near.Discrete.AsSpan().SequenceEqual(start.Near.Discrete))
                continue;
            model.EntrySamples.Apply(start.State, inputs, samples);
            if (!model.CanLeaveRange || model.Range.Holds(samples))
            {
                models.RemoveAt(i);
                models.Add(model);
                return (model, true);
            }
            if (Distance(least) is var distance && distance < least)
                (nearest, least) = (model, distance);
        }
        return (nearest, false);
    }

    /// <summary>Tries to widen a model's range to well beyond a period that lies outside it.</summary>
    public bool TryWiden(LinearisedPeriod model, Boundary start, double[] inputs)
    {
        model.EntrySamples.Apply(start.State, inputs, samples);
        double least = latestError < 0.02 ? BoldStretch : UsualStretch;
        double stretch = Math.Clamp(1 / Distance(double.PositiveInfinity), least, MostStretch);
        for (int trial = 0; trial < MostTrials && stretch >= LeastStretch; trial++)
        {
            double[] Stretched(double[] origin, double[] point) => [.. origin.Zip(point, (a, b) => a + stretch * (b - a))];
            double[] state = Stretched(model.Start.State, start.State), knots = Stretched(model.Inputs, inputs);
            latestError = Trial(model, model.Start with { State = state }, knots);
            if (latestError <= 1)
            {
                model.EntrySamples.Apply(state, knots, samples);
                model.Range.Include(samples);
                foreach (var (i, (plus, minus)) in watches.Index())
                    reach[i] = Math.Max(Math.Max(floors[i], 0.9 * reach[i]), Math.Abs(samples[plus] - samples[minus]));
                return true;
            }
            // The error of a linear model rises at least as the square of the distance.
            stretch *= Math.Max(0.85 / Math.Sqrt(latestError), 0.1);
        }
        return false;
    }

    /// <summary>
    /// Linearises about an integrated period, and keeps the model unless a discrete state ended otherwise than it began.
    /// </summary>
    public LinearisedPeriod Add(RealPeriod period)
    {
        var model = new LinearisedPeriod(layout, period);
        model.RelativeGains = [.. model.Dynamics.Gains().Zip(restGains, (gain, atRest) => gain / atRest)];
        ModelsMade++;
        if (layout.Options.IntegratesAll || !period.Start.Near.Discrete.SequenceEqual(period.End.Near.Discrete))
            return model;
        models.Add(model);
        for (bytes += model.Bytes; models.Count > 3 && (bytes > MostBytes || models.Count > MostModels);)
        {
            int oldest = models[0] == Rest ? 1 : 0;
            bytes -= models[oldest].Bytes;
            models.RemoveAt(oldest);
        }
        return model;
    }

    // The largest watch in the samples, over how far such watches have lately been trusted. It stops on passing the bound.
    private double Distance(double bound)
    {
        double distance = 0;
        for (int i = 0; i < watches.Length && distance < bound; i++)
            distance = Math.Max(distance, Math.Abs(samples[watches[i].Plus] - samples[watches[i].Minus]) / reach[i]);
        return distance;
    }

    // The model's error over what is allowed.
    private double Trial(LinearisedPeriod model, Boundary start, double[] inputs)
    {
        Trials++;
        RealPeriod real;
        try
        {
            real = circuit.Run(start, inputs);
        }
        catch (ConvergenceException)
        {
            return double.PositiveInfinity;
        }
        if (!real.End.Near.Discrete.SequenceEqual(start.Near.Discrete))
            return 4;
        double worst = 0;
        foreach (var (output, error) in Errors(model, real).Index())
        {
            double distance = Math.Abs(layout.PeriodMean(real.Means, output) - restLevels[output]);
            worst = Math.Max(worst, error / (tolerances[output] + RelativeTolerance * distance));
        }
        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }

    // A saturated output hides errors in the state that decide when it recovers, so they are also weighed as at rest.
    private double[] Errors(LinearisedPeriod model, RealPeriod real)
    {
        double[] predicted = model.Entry.Apply(real.Start.State, real.Inputs);
        double[] state = [.. real.End.State.Zip(model.Expand(predicted).State, (a, b) => a - b)];
        double[] means = [.. real.Means.Select((mean, i) => mean - predicted[model.Rank + i])];
        return [.. model.Effect(state, means).Zip(Rest.Effect(state, means), Math.Max)];
    }
}
