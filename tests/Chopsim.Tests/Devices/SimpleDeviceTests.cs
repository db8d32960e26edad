using Chopsim.Circuits;
using Chopsim.Devices;

namespace Chopsim.Tests.Devices;

public class SimpleDeviceTests
{
    private const string Surroundings = "va a 0 1\nrb b 0 1k\nrc c 0 2k\nrd d 0 3k\n";

    [Theory]
    [InlineData("r1 b c 470 m=3")]
    [InlineData("c1 b c 1n m=2")]
    [InlineData("l1 b c 1m\nl2 d 0 4m\nk1 l1 l2 0.7")]
    [InlineData("v1 b c 2\ni1 c d 1m")]
    [InlineData("e1 b c d a 7")]
    [InlineData("f1 b c va 7")]
    [InlineData("g1 b c d b 7m")]
    [InlineData("h1 b c va 7k")]
    [InlineData("s1 b c d a sm\n.model sm sw ron=10 roff=1meg")]
    [InlineData(".options rshunt=1meg cshunt=1p")]
    public void Jacobians_match_finite_differences(string lines) => Jacobians.Check(TestCircuit.Compile(Surroundings + lines));

    [Fact]
    public void A_common_mode_level_leaks_no_current_or_charge()
    {
        Circuit circuit = TestCircuit.Compile("r1 a b 0.3\nr2 b c 7\nr3 a c 1.1meg\nc1 a b 3p\nc2 b c 7f\nv1 a 0 1");
        var terms = Jacobians.Evaluate(circuit, [0, 1.65, 1.65, 1.65, 0], []);
        Assert.All([.. terms.F[1..4], .. terms.Q], value => Assert.Equal(0, value));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Flicker_noise_reverses_with_the_current(int af)
    {
        Circuit circuit = TestCircuit.Compile($"r1 a 0 1k carbon\n.model carbon r kf=1e-6 af={af}");
        int flicker = Array.FindIndex(circuit.NoiseSources, source => source.IsFlicker);
        double[] amplitudes = new double[2];
        circuit.Noise(new DeviceState([0, -4], [], 0, 0), amplitudes);
        Near.Equal(-Math.Sqrt(1e-6 * Math.Pow(4e-3, af)), amplitudes[flicker], 1e-12);
    }

    [Theory]
    [InlineData(false, 0.7, 1e6)]
    [InlineData(true, 0.3, 10)]
    public void A_switch_flips_at_its_far_threshold_and_has_the_noise_of_its_resistance(
        bool closed, double threshold, double ohms)
    {
        Circuit circuit = TestCircuit.Compile(
            $"s1 a 0 a 0 sm {(closed ? "on" : "off")}\n.model sm sw vt=0.5 vh=0.2 ron=10 roff=1meg");
        Assert.Equal(closed, circuit.DiscreteStates[0].Initial);
        double[] margin = new double[1], amplitude = new double[1];
        circuit.Margins(new DeviceState([0, threshold], [closed], 0, 0), margin);
        Near.Equal(0, margin[0], 0, 1e-15);
        circuit.Margins(new DeviceState([0, 0.5], [closed], 0, 0), margin);
        Near.Equal(0.2, margin[0], 1e-14);
        circuit.Noise(new DeviceState([0, 0.5], [closed], 0, 0), amplitude);
        Near.Equal(Math.Sqrt(4 * 1.380649e-23 * 300.15 / ohms), amplitude[0], 1e-12);
    }

    [Fact]
    public void Loading_allocates_nothing()
    {
        Circuit circuit = TestCircuit.Compile(Surroundings + "c1 b c 1n\nl1 c d 1m\ns1 b c d a sm\n.model sm sw");
        double[] x = new double[circuit.Size];
        var terms = Jacobians.Evaluate(circuit, x, [false]);
        var state = new DeviceState(x, new bool[1], 0, 0);
        long before = GC.GetAllocatedBytesForCurrentThread();
        circuit.Load(state, new Stamps(terms.F, terms.Q, terms.G, terms.C));
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
