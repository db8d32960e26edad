using System.Numerics;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

internal static class ImpedanceFigure
{
    public static FrequencyResponse? Measure(Measurement measurement)
    {
        measurement.Report("input impedance");
        double spot = measurement.Setup.ImpedanceFrequency;
        FrequencyResponse response = measurement.Bench.InputImpedance(measurement.Orbit, [spot]);
        Complex impedance = response.Values[0];
        if (!(impedance.Magnitude < Resolutions.Impedance))
        {
            measurement.Figures.Bound("input_impedance_ohm", Bounds.Infinite, "the input draws no current");
            return null;
        }
        bool negative = impedance.Real < -1e-3 * impedance.Magnitude;
        measurement.Figures.Set("input_impedance_ohm", impedance.Magnitude,
            $"at {Brief(spot, "Hz")}{(negative ? "; its resistance is negative" : "")}");
        return response;
    }
}
