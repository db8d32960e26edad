using Chopsim.Analyses.Static;
using Chopsim.Devices;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>A transient from an operating point, from initial conditions or from a steady state.</summary>
internal sealed class TransientAnalysis(SimulationContext context, TransientOptions options)
{
    private const double Growth = 6, NoisyGrowth = 2.5;
    private const double MostSteps = 2e9, MostRingingSteps = 2e7;

    public AnalysisResult Run()
    {
        bool startsInRange = options.Start >= 0 && options.Start < options.Stop;
        if (!(options.Step > 0 && options.Stop > 0 && double.IsFinite(options.Stop) && startsInRange) || options.MaxStep <= 0)
        {
            throw new InputException("A transient needs a positive step and stop time, and a start time before the stop.");
        }
        Signal[] signals = options.Signals is null ? context.Signals.Reported : [.. options.Signals.Select(context.Signals.Find)];
        double spacing = Math.Min(options.Step, (options.Stop - options.Start) / 50);
        var recorder = new WaveformRecorder(
            signals, context.Signals.IsVoltage, spacing, straightness: 1e-3, (options.Stop - options.Start) / spacing);

        var equations = new Equations(context, new Excitation(context.Circuit, WaveformOf));
        // Nothing announces what an expression of time will do, so there the user's own step is the only guide.
        double longest = options.MaxStep ?? (context.DependsOnTime ? spacing : options.Stop / 50);
        CheckLength(options.Noise ? Math.Min(longest, spacing) : longest);
        GminDrift? drift = GminDrift.For(equations);
        CircuitState start = StartState(equations, drift);
        var (ringing, fastest) = options.Noise ? NoiseSampling.InductorTimes(equations, start) : default;
        longest = options.Noise ? Math.Min(Math.Min(longest, spacing), Affordable(ringing)) : longest;
        var policy = new StepPolicy(
            longest, options.Noise ? NoisyGrowth : Growth, 1e-7 * Math.Min(spacing, longest), TracksSensitivity: false);
        var integrator = new Integrator(equations, policy, new Factoriser(context.Circuit.Pattern))
        {
            Noise = options.Noise ? new NoiseProcess(equations, 0.02 / options.Stop, 20 / longest) : null,
            SignalScale = spacing,
        };
        integrator.Scale.WatchBareNodes();
        integrator.Start(0, start, 1e-6 * Math.Min(spacing, longest), consistent: false);

        if (options.Start == 0 && !options.UseInitialConditions)
            recorder.Add(0, start.X);
        // The points must be those that the script's linearize will ask for.
        NoiseSampling? sampling = options.Noise
            ? new(context.Circuit, options.Start, options.Stop, options.Step / Math.Ceiling(options.Step / spacing - 1e-9))
            : null;
        RepeatingStepper? stepper = !options.Noise && RepeatingPeriod() is { } period
            ? new RepeatingStepper(integrator, period)
            : null;
        bool nearEdge = false;
        for (long steps = 0; !integrator.HasReached(options.Stop); steps++)
        {
            double limit = sampling?.Limit(integrator.Time, integrator.Solver.End, fastest) ?? options.Stop;
            Step step = stepper?.Advance(limit) ?? integrator.Advance(limit);
            step.AfterFlip |= steps == 0;
            bool isPoint = sampling is not null && integrator.HasReached(sampling.Next);
            if (isPoint)
                sampling!.Pass();
            // Between its points a noisy waveform lacks its fastest noise, so it is reported there only around an edge.
            nearEdge = !isPoint && (nearEdge || step.AfterCorner || (step.AfterFlip && steps > 0));
            if (sampling is null || options.From is not null)
                recorder.Add(step, options.Start, options.Stop);
            else if (isPoint || (((nearEdge && !integrator.WasLimited) || integrator.IsAtEdge) && step.End > options.Start))
                recorder.Add(integrator.Time, integrator.Solver.X(Step.EndLane));
            drift?.Add(step);
            if (steps % 1024 == 1023)
                context.Report(
                    $"transient: {Engineering.Format(integrator.Time, "s", 3)}, {100 * integrator.Time / options.Stop:F0} %");
        }
        drift?.Finish();
        return new AnalysisResult("tran", recorder.Finish(options.Stop));
    }

    private Waveform? WaveformOf(IndependentSource source)
    {
        if (options.From is null)
            return source.Waveform?.Invoke(options.Step, options.Stop);
        Waveform? waveform = source.Waveform?.Invoke(options.From.Clocks.DefaultEdge, options.Stop);
        return waveform?.Period is null ? waveform : waveform.Settled();
    }

    // The period of the slowest clock with edges, if the others fit it and it is short enough to remember.
    private double? RepeatingPeriod()
    {
        const int MostCycles = 64;
        double[] periods = [.. context.Circuit.Sources.Select(WaveformOf)
            .Where(waveform => waveform?.Period is not null && double.IsInfinity(waveform.LongestStep))
            .Select(waveform => waveform!.Period!.Value)];
        double[] clocks = [.. periods.Where(period => period <= MostCycles * periods.Min() && period < options.Stop / 2)];
        return clocks.Length > 0 && clocks.All(period => Math.Abs(Math.IEEERemainder(clocks.Max(), period)) < 1e-10 * period)
            ? clocks.Max()
            : null;
    }

    private void CheckLength(double longest)
    {
        double shortestPeriod = context.Circuit.Sources
            .Select(source => WaveformOf(source)?.Period ?? longest)
            .Append(longest)
            .Min();
        if (options.Stop / shortestPeriod > MostSteps)
            throw new InputException($"The transient would take over {MostSteps:G2} steps, which is the limit. Shorten the run.");
    }

    private double Affordable(double ringing)
    {
        if (options.Stop / ringing <= MostRingingSteps || options.MaxStep <= 1.1 * ringing)
            return ringing;
        context.Warn(NoiseSampling.DescribeRinging(ringing));
        return double.PositiveInfinity;
    }

    private CircuitState StartState(Equations equations, GminDrift? drift)
    {
        if (options.From is { } orbit)
            return orbit.StateFor(context, 0);
        if (options.UseInitialConditions)
            return InitialConditions.Given(context);
        var solver = new OperatingPointSolver(context);
        OperatingPoint point = solver.Solve(equations.Excitation, initial: true);
        if (solver.WithDefaultGmin(point) is { } shunted)
            drift?.Start(point.State, shunted);
        return point.State;
    }
}
