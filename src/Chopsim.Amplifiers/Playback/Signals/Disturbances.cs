namespace Chopsim.Amplifiers.Playback.Signals;

/// <summary>What the options add to the recording, apart from motion noise, as functions of time.</summary>
internal sealed class Disturbances(PlaybackOptions options)
{
    // A pop is over after this many time constants.
    private const double Faded = 30;

    public bool HasCommonMode => options.Mains is { CommonMode: not 0 } || options.Artefacts.Count > 0;

    public bool Any => HasCommonMode || HasDifferential || options.Motion is not null;

    /// <summary>The highest frequency that the segments must follow, Hz.</summary>
    public double Fastest => options.Artefacts.Select(artefact => artefact.Frequency + 2 / artefact.Duration)
        .Append(options.Mains?.Frequency ?? 0).Append(options.Steps.Count > 0 ? 0.5 / OffsetStep.RiseTime : 0).Max();

    private bool HasDifferential =>
        options.Offset != 0 || options.Drift != 0 || options.Steps.Count > 0 || options.Mains is { Differential: not 0 };

    public double Offset(double time) =>
        options.Offset + options.Drift * Math.Max(0, time) + options.Steps.Sum(step => Step(step, time));

    /// <summary>
    /// Adds the differential part to each of the first <paramref name="channels"/> inputs, and the common mode to the next.
    /// </summary>
    public void AddKnots(double start, double interval, Span<double> knots, int channels)
    {
        if (!HasCommonMode && !HasDifferential)
            return;
        int stride = channels + (HasCommonMode ? 1 : 0), total = knots.Length / stride;
        double end = start + total * interval;
        OffsetStep[] steps = [.. options.Steps.Where(step =>
            step.Time < end && start < step.Time + OffsetStep.RiseTime + Faded * step.Decay)];
        CommonModeArtefact[] artefacts =
            [.. options.Artefacts.Where(each => each.Time < end && start < each.Time + each.Duration)];
        var (frequency, mainsCommon, mainsDifferential) = options.Mains ?? new Mains(0, 0);
        // Straight lines between the knots lose a little of a tone.
        double lift = 1 + Math.Pow(2 * Math.PI * frequency * interval, 2) / 12;
        var (sine, cosine) = double.SinCosPi(2 * frequency * start);
        var (turnSine, turnCosine) = double.SinCosPi(2 * frequency * interval);
        for (int k = 0; k < total; k++)
        {
            double time = start + k * interval, mains = time > 0 ? lift * sine : 0;
            (sine, cosine) = (sine * turnCosine + cosine * turnSine, cosine * turnCosine - sine * turnSine);
            double differential = options.Offset + options.Drift * Math.Max(0, time) + mainsDifferential * mains,
                common = mainsCommon * mains;
            foreach (OffsetStep step in steps)
                differential += Step(step, time);
            foreach (CommonModeArtefact artefact in artefacts)
                common += Artefact(artefact, time - artefact.Time);
            for (int channel = 0; channel < channels; channel++)
                knots[k * stride + channel] += differential;
            if (stride > channels)
                knots[k * stride + channels] += common;
        }
    }

    private static double Step(OffsetStep step, double time)
    {
        double elapsed = time - step.Time;
        return elapsed <= 0 ? 0
            : elapsed < OffsetStep.RiseTime ? step.Volts * (1 - double.CosPi(elapsed / OffsetStep.RiseTime)) / 2
            : double.IsInfinity(step.Decay) ? step.Volts
            : step.Volts * Math.Exp((OffsetStep.RiseTime - elapsed) / step.Decay);
    }

    private static double Artefact(CommonModeArtefact artefact, double elapsed) =>
        elapsed <= 0 || elapsed >= artefact.Duration ? 0
        : artefact.Volts * (1 - double.CosPi(2 * elapsed / artefact.Duration)) / 2
            * double.CosPi(2 * artefact.Frequency * (elapsed - artefact.Duration / 2));
}
