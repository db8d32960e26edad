using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The largest gain in the band.</summary>
internal sealed class PeakGain : Measurement
{
    /// <summary>Below this gain, V/V, what reaches the output is rounding error or leakage.</summary>
    public const double Smallest = 1e-6;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Gain];

    public override IReadOnlyList<FigureDefinition> Needs => [];

    [ModuleInitializer]
    internal static void Register() => Register<PeakGain>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("gain");
        double peak = session.Gain.Peak;
        session.Faults.AddRange(new Diagnosis(session, peak).Faults());
        return Each(peak > Smallest
            ? Reading.Of(Precision.Decibels(peak), Precision.ErrorDb(session.Gain.PeakError),
                $"{peak:G5} V/V, the largest in the band")
            : Reading.Absent(Absence.NotWorking, "the output does not follow the input"));
    }

    public override void Draw(Session session, Curves curves)
    {
        if (!(session.Gain.Peak > Smallest))
            return;
        double? Corner(FigureDefinition figure) => session.Readings.GetValueOrDefault(figure)?.Value;
        if (curves.AreDense)
            curves.Frequencies = session.Gain.PlotFrequencies(Corner(FigureTable.Highpass), Corner(FigureTable.Lowpass));
        curves.Gain = session.Gain.Response(curves.Frequencies);
    }
}
