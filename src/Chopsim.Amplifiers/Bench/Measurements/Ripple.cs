using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The output's ripple with the input at rest.</summary>
internal sealed class Ripple : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Ripple, FigureTable.RippleWithSpikes];

    public override IReadOnlyList<FigureDefinition> Needs => [];

    [ModuleInitializer]
    internal static void Register() => Register<Ripple>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        if (session.ChoppingFrequency is not { } clock)
            return Each(Reading.NotApplicable(Session.NoClock));
        double amplitude = 2 * session.Orbit.Harmonic(session.Output, session.ChoppingHarmonic).Magnitude;
        IReadOnlyList<double> waveform = session.Orbit[session.Output].Real;
        double swing = waveform.Max() - waveform.Min(), floor = session.Precision.Voltage(session.Terminals.Output);
        return
        [
            (FigureTable.Ripple, Read(amplitude, session.Precision.Waveform, $"peak, at {Brief(clock, "Hz")}")),
            (FigureTable.RippleWithSpikes, Read(swing, session.Precision.Spike, "peak to peak")),
        ];

        Reading Read(double volts, double error, string condition) => Precision.RoundUp(floor) is var least && volts < least
            ? Reading.Between(0, least, $"none above {Brief(least, "V", 1)}") with { Unresolved = volts }
            : Reading.Of(volts, floor + error * volts, condition);
    }
}
