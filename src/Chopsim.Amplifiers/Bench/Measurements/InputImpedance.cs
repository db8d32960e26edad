using System.Numerics;
using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The differential input impedance at one frequency.</summary>
internal sealed class InputImpedance : Measurement
{
    private FrequencyResponse? response;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.InputImpedance];

    [ModuleInitializer]
    internal static void Register() => Register<InputImpedance>();

    public static Reading NoCurrent { get; } = Reading.Above(Precision.LargestImpedance, "the input draws no current");

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("input impedance");
        double spot = session.Setup.ImpedanceFrequency;
        FrequencyResponse atSpot = session.Bench.InputImpedance(session.Orbit, [spot], session.Channel);
        Complex impedance = atSpot.Values[0];
        if (!(impedance.Magnitude < Precision.LargestImpedance))
            return Each(NoCurrent);
        response = atSpot;
        bool negative = impedance.Real < -1e-3 * impedance.Magnitude;
        return Each(Reading.Of(impedance.Magnitude, session.Precision.Waveform * impedance.Magnitude,
            $"at {Brief(spot, "Hz")}{(negative ? "; its resistance is negative" : "")}"));
    }

    public override void Draw(Session session, Curves curves) =>
        curves.InputImpedance = response is not null && curves.Frequencies is { } plotted && session.Channel == 0
            ? session.Bench.InputImpedance(session.Orbit, plotted)
            : response;
}
