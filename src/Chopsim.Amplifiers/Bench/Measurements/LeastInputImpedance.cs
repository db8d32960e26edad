using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The least magnitude of the differential input impedance in the band.</summary>
internal sealed class LeastInputImpedance : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.LeastInputImpedance];

    [ModuleInitializer]
    internal static void Register() => Register<LeastInputImpedance>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("input impedance across the band");
        var admittance = new SweepCache<double>(frequencies =>
            [.. session.Bench.InputImpedance(session.Orbit, frequencies, session.Channel).Values
                .Select(impedance => impedance.Magnitude < Precision.LargestImpedance ? 1 / impedance.Magnitude : 0)]);
        var (_, frequency, error) = admittance.Peak(session.BandGrid().Select(session.OffClock), each => each, session.OffClock);
        double least = 1 / admittance[frequency];
        return Each(double.IsFinite(least)
            ? Reading.Of(least, least * (error + session.Precision.Waveform),
                $"the least in the band, at {Brief(frequency, "Hz", 3)}")
            : InputImpedance.NoCurrent);
    }
}
