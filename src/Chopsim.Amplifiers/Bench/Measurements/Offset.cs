using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The mean differential output, referred to the input.</summary>
internal sealed class Offset : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Offset];

    [ModuleInitializer]
    internal static void Register() => Register<Offset>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        double mean = session.Orbit.Harmonic(session.Output, 0).Real, gain = session.Gain.Peak;
        double floor = session.Precision.Voltage(session.Terminals.Output), least = Precision.RoundUp(floor);
        if (session.Terminals.Output.Count == 1)
        {
            string level = Brief(Math.Abs(mean) < least ? 0 : mean, "V");
            return Each(Reading.NotApplicable($"a single-ended output has no zero; it rests at {level}"));
        }
        if (Math.Abs(mean) < least)
        {
            Reading none = Reading.Between(-least / gain, least / gain, $"none above {Brief(least / gain, "V", 1)}");
            return Each(none with { Unresolved = mean / gain });
        }
        double error = floor + Math.Abs(mean) * (session.Precision.Waveform + session.Gain.PeakError);
        return Each(Reading.Of(mean / gain, error / gain, "mean output over gain"));
    }
}
