using System.Numerics;

namespace Chopsim.Tests.Support;

internal static class Near
{
    /// <summary>Asserts |actual - expected| ≤ relative × |expected| + absolute.</summary>
    public static void Equal(Complex expected, Complex actual, double relative, double absolute = 0, string what = "value")
    {
        double error = (actual - expected).Magnitude, allowed = relative * expected.Magnitude + absolute;
        Assert.True(error <= allowed, $"{what} is {Show(actual)}, expected {Show(expected)} ± {allowed:G3} (off by {error:G3})");
    }

    private static string Show(Complex value) => value.Imaginary == 0 ? $"{value.Real:G9}" : $"{value:G9}";
}
