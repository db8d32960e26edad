using System.Numerics;
using Chopsim.Analyses;
using Chopsim.Results;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The gains to the measured output at one frequency, all from one adjoint solve.</summary>
/// <param name="Differential">From the differential input.</param>
/// <param name="CommonMode">From both inputs together.</param>
/// <param name="Supplies">From each of the setup's supplies.</param>
internal sealed record Gains(Complex Differential, Complex CommonMode, Complex[] Supplies)
{
    public static SweepCache<Gains> Of(Testbench bench, SteadyState orbit) => new(frequencies =>
    {
        AnalysisResult transfer = orbit.Transfer(bench.Output(), frequencies);
        return i => new Gains(transfer[bench.DifferentialSource()][i], transfer[bench.CommonModeSource][i],
            [.. bench.Setup.Supplies.Select(supply => transfer[supply][i])]);
    });
}
