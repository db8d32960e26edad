using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using Chopsim.Analyses;
using static Chopsim.Amplifiers.Bench.FigureGroups;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>
/// The order in which a datasheet is measured, and what is left out when an earlier step shows there is no point.
/// </summary>
internal static class Procedure
{
    /// <summary>Below this gain, V/V, what reaches the output is rounding error or leakage.</summary>
    private const double SmallestGain = 1e-6;

    public static Datasheet Run(Measurement measurement, FigureGroups groups, bool curves, bool isSample)
    {
        if (groups != None)
            groups |= Gain;
        FigureLog figures = measurement.Figures;
        if (measurement.Setup.Channels.Count == 1)
        {
            const string OneChannel = "the amplifier has one channel";
            figures.Bound("crosstalk_db", Bounds.Exactly(double.NegativeInfinity), OneChannel);
            figures.Bound("gain_mismatch", Bounds.Exactly(0), OneChannel);
        }
        if (measurement.Setup.Loops.Count == 0)
            figures.Absent("no loop is marked with loop_NAME=", Loops);
        figures.Absent(Figure.NotRequested, All & ~groups);

        var electrodes = new ElectrodeTest(measurement);
        bool stable = Stability(measurement, electrodes);
        Dictionary<string, FrequencyResponse> loopGains = [];
        if (!measurement.Orbit.IsStable)
        {
            MeasureLoops();
            return Finish("the amplifier is unstable");
        }

        IReadOnlyList<SupplyDraw> supplies = OrbitFigures.MeasureSupplies(measurement);
        OrbitFigures.MeasureRipple(measurement);
        if (groups == None)
            return Finish(Figure.NotRequested, supplies);

        measurement.Report("gain");
        var gain = new GainSweep(measurement, groups.HasFlag(Corners));
        if (gain.Peak < 0.1)
        {
            measurement.Warn($"Little or nothing of the input reaches {measurement.Bench.Output()} in the band. Check that the "
                + "input and output are named outside the choppers, and that the amplifier is biased.");
        }
        if (!(gain.Peak > SmallestGain))
            return Finish("the output does not follow the input", supplies);
        gain.Record();
        OrbitFigures.MeasureOffset(measurement, gain.Peak);

        bool mayRefine = isSample || groups.HasFlag(Mismatch) || !measurement.Bench.Wiring.HasTransistors;
        var noise = new NoiseSweep(measurement);
        if (groups.HasFlag(Noise))
            noise.Measure(groups.HasFlag(Corners));
        FrequencyResponse? impedance = groups.HasFlag(Impedance) ? ImpedanceFigure.Measure(measurement) : null;
        if (groups.HasFlag(Rejection))
            Attempt(measurement, Rejection, () => RejectionReading.MeasureAsDrawn(measurement, mayRefine, isSample));
        if (groups.HasFlag(Crosstalk))
            ChannelMatching.Measure(measurement);
        RunSideBySide(measurement, FurtherTests(measurement, groups, gain, electrodes));

        // A sweep may refine the steady state's grid, so the curves come last, where they can change no figure.
        MeasureLoops();
        IReadOnlyList<double>? plotted = curves ? gain.PlotFrequencies() : null;
        if (plotted is not null && impedance is not null)
            impedance = measurement.Bench.InputImpedance(measurement.Orbit, plotted);
        return Finish(Figure.NotRequested, supplies, gain.Response(plotted), impedance, noise.Budget(plotted));

        void MeasureLoops() => loopGains = groups.HasFlag(Loops) ? LoopFigures.Measure(measurement, curves) : [];

        Datasheet Finish(string reasonForTheRest, IReadOnlyList<SupplyDraw>? supplies = null, FrequencyResponse? gain = null,
            FrequencyResponse? impedance = null, NoiseBudget? noise = null) => new(measurement)
            {
                ChoppingFrequency = measurement.ChoppingFrequency,
                IsStable = stable,
                Figures = figures.ToList(reasonForTheRest),
                Supplies = supplies ?? [],
                Gain = gain,
                InputImpedance = impedance,
                Noise = noise,
                LoopGains = loopGains,
                Warnings = measurement.Warnings,
            };
    }

    /// <summary>The tests that simulate circuits of their own, longest first. They only read what is shared.</summary>
    private static List<(FigureGroups Group, Action Run)> FurtherTests(
        Measurement measurement, FigureGroups groups, GainSweep gain, ElectrodeTest electrodes)
    {
        AmplifierSetup setup = measurement.Setup;
        double tone = gain.TestTone;
        double commonModeTone = groups.HasFlag(CommonModeTolerance) ? setup.CommonModeFrequency ?? gain.CommonModeTone : tone;
        double probe = 2 * commonModeTone;
        (FigureGroups Group, double[] NeedsGainAt, Action Run)[] all =
        [
            (OffsetTolerance, [tone], () => OffsetToleranceTest.Measure(measurement, tone, gain.Magnitude(tone))),
            (CommonModeTolerance, [probe], () =>
                CommonModeToleranceTest.Measure(measurement, commonModeTone, gain.Magnitude(probe))),
            (Distortion, [], () => DistortionTest.Measure(measurement, setup.DistortionFrequency ?? tone)),
            (Electrodes, [setup.ImpedanceFrequency], () => electrodes.Measure(gain.Magnitude(setup.ImpedanceFrequency))),
            (Mismatch, [], () => MismatchTest.Measure(measurement)),
        ];
        var wanted = all.Where(test => groups.HasFlag(test.Group)).ToList();
        gain.At.Solve(wanted.SelectMany(test => test.NeedsGainAt));
        return wanted.ConvertAll(test => (test.Group, test.Run));
    }

    private static void RunSideBySide(Measurement measurement, List<(FigureGroups Group, Action Run)> tests)
    {
        int threads = measurement.Bench.Simulation.Threads;
        try
        {
            Parallel.ForEach(Partitioner.Create(tests, EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = threads > 0 ? threads : Environment.ProcessorCount },
                test => Attempt(measurement, test.Group, test.Run));
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }

    private static void Attempt(Measurement measurement, FigureGroups group, Action test)
    {
        try
        {
            test();
        }
        catch (ConvergenceException error)
        {
            measurement.Figures.Absent("its simulation did not converge", group);
            measurement.Warn($"There is no figure for: {FigureLog.Labels(group)}. {error.Message}");
        }
    }

    private static bool Stability(Measurement measurement, ElectrodeTest electrodes)
    {
        SteadyState orbit = measurement.Orbit;
        string where = "";
        if (orbit.IsStable && measurement.Setup.Electrode is { } electrode && !electrodes.Orbit.IsStable)
        {
            (orbit, where) = (electrodes.Orbit, $" behind {electrode} electrodes");
            measurement.Warn($"The amplifier is unstable{where}. Its figures hold only for an ideal source.");
        }
        double logarithm = Math.Log(orbit.LargestMultiplier), timeConstant = 1 / Math.Abs(logarithm * orbit.Fundamental);
        measurement.Figures.Set("largest_multiplier", orbit.LargestMultiplier,
            !orbit.IsStable ? $"unstable{where}: grows with a time constant of {Brief(timeConstant, "s", 3)}"
            : logarithm is < -1e-11 and > -12 ? $"stable; slowest time constant {Brief(timeConstant, "s", 3)}"
            : "stable");
        return orbit.IsStable;
    }
}
