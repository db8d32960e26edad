using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;

namespace Chopsim.Tests.Analyses;

public class NullGainTests
{
    private const string Bridge = """
        Vcm cm 0 dc 0 ac 1
        Vdm dm cm dc 0
        R1 dm a 1k
        R2 a 0 3k
        R3 cm b 7k
        R4 b 0 21k
        """;

    [Fact]
    public void Noise_taken_ahead_of_the_demodulator_gets_a_warning()
    {
        var outcome = CommandLine.Run("run", Folders.Repository("tests/cases/circuits/pnoise-null-gain.cir"));
        Assert.Matches(@"gain from 'vin'.*other sidebands have a gain of 100\b", outcome.Error);
    }

    // The servo has rightly removed the gain there, while the clock's sidebands still have theirs.
    [Fact]
    public void Noise_in_a_servo_s_stop_band_gets_none()
    {
        var simulator = new Simulator(BuiltInAmplifier.Get("compact-ccia").Load());
        simulator.SteadyState().Noise("v(op,om)", "vin", [1e-3]);
        Assert.DoesNotContain(simulator.Warnings, warning => warning.Contains("no meaning"));
    }

    [Theory]
    [InlineData("vcm", true)]
    [InlineData("vdm", false)]
    public void Noise_referred_to_a_balanced_bridge_s_supply_gets_a_warning(string source, bool isNull)
    {
        var (still, clocked) = (Bench.Of(Bridge), Bench.Of(Bridge));
        still.Noise("v(a,b)", source, [10]);
        clocked.SteadyState(1e3).Noise("v(a,b)", source, [10]);

        Assert.All([still, clocked], each => Assert.Equal(isNull, each.Warnings.Any(warning => warning.Contains("no meaning"))));
    }
}
