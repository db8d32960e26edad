using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The largest change of gain that the electrodes cause in the band. A rise is as bad as a loss.</summary>
internal sealed class WorstSignalLoss : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.WorstSignalLoss];

    public override IReadOnlyList<FigureDefinition> Needs => [FigureTable.SignalLoss];

    public override bool MayFail => true;

    [ModuleInitializer]
    internal static void Register() => Register<WorstSignalLoss>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        SteadyState behind = session.Specimen.BehindElectrodes().Orbit;
        var ratio = new SweepCache<double>(frequencies =>
        {
            session.Gain.At.Solve(frequencies);
            return [.. session.Bench.Gain(behind, frequencies, session.Channel).Values
                .Select((gain, i) => session.Gain.Magnitude(frequencies[i]) / gain.Magnitude)];
        });
        var loss = ratio.Peak(session.Gain.Band, each => each, session.OffClock);
        var rise = ratio.Peak(loss.Points, each => 1 / each, session.OffClock);
        bool rises = ratio[loss.Frequency] * ratio[rise.Frequency] < 1 - Precision.EqualGains;
        var (_, frequency, error) = rises ? rise : loss;
        return Each(BehindElectrodes.Loss(session, Math.Max(ratio[frequency], 1 / ratio[frequency]), error,
            $"{(rises ? "a rise, " : "")}at {Brief(frequency, "Hz", 3)}, {session.Specimen.Electrode}"));
    }
}
