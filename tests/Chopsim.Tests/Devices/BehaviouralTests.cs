using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;

namespace Chopsim.Tests.Devices;

public class BehaviouralTests
{
    private const string Drive = "t\nva a 0 0\nvb b 0 0\n";

    private static readonly string[] Laws =
    [
        "v(a)*v(b)/(2+v(a,b)**2) - i(va)*v(b)", "sqrt(2+v(a))+exp(v(b))+ln(3+v(a))+log10(3+v(b))",
        "sin(v(a))*cos(v(b))+tan(v(a)/2)+asin(v(a)/2)+acos(v(b)/2)+atan(v(a))",
        "sinh(v(a))+cosh(v(b))+tanh(9*v(a))+asinh(v(a))+acosh(3+v(b))+atanh(v(b)/2)",
        "pwr(v(b),1.5)+pow(2+v(a),v(b))+v(b)**3-v(a)^2", "min(v(a),v(b))+2*max(v(a),0.1)+abs(v(b))+uramp(v(a))+u2(v(a))",
        "v(a)>v(b) ? v(a)*v(a) : 3*v(b)", "u(v(a))*v(b)+sgn(v(b))+2*u(v(a)-v(a))",
        "(v(a)<0.5 && v(b)<=0) + 2*(v(a)>=2 || !(v(b)>0))",
        "floor(4*v(a))+10*ceil(4*v(b))+100*nint(4*v(b))", "pwl(v(a), -0.5,1, 0,0, 0.2,3)",
    ];

    public static TheoryData<string> Lines => [.. Laws.Select(law => $"b1 o 0 i={law}"),
        "b1 o a v=v(a)*v(b)", "r2 a b r='1k*(2+tanh(v(a,b)))' tc1=1m m=3", "c1 a b c='1p*(2+tanh(6*v(a)-6*v(b)+1))'",
        "c1 a b c='1p*(2+tanh(20*v(b,a)+1))' m=2", "c1 a b q='1p*v(a,b)*v(o)'", "e1 o a poly(2) a 0 b 0 1 2 3 4 5 6",
        "g1 o 0 table {v(a)*v(b)} = (-0.1,0) (0,1m) (1,3m)"];

    [Theory]
    [MemberData(nameof(Lines))]
    public void Jacobians_match_finite_differences(string line) => Jacobians.Check(Compile($"{line}\nr1 o 0 1k"));

    [Fact]
    public void Values_match_ngspice()
    {
        string[] lines = [.. Laws.Select((law, i) => $"b{i} 0 o{i} i={law}\nr{i} o{i} 0 1")];
        var peer = Ngspice.Plots($"t\nva a 0 0.3\nvb b 0 -0.7\n{string.Join('\n', lines)}", "op")[0];
        for (int i = 0; i < Laws.Length; i++)
        {
            Circuit circuit = Compile(lines[i]);
            double[] x = State(circuit, 0.3, -0.7);
            Near.Equal(peer[$"v(o{i})"][0], -Jacobians.Evaluate(circuit, x, Settle(circuit, x)).F[3], 1e-9, what: Laws[i]);
        }
    }

    [Theory]
    [InlineData("2*v(a)+v(b)/4-sin(time)", true, 0)]
    [InlineData("v(a)>0.5 ? v(b) : -v(b)", true, 1)]
    [InlineData("(time>1m)*v(b)", true, 1)]
    [InlineData("floor(v(a))", true, 1)]
    [InlineData("v(a)*v(b)", false, 0)]
    [InlineData("abs(v(a))", false, 0)]
    [InlineData("1/v(a)", false, 0)]
    public void Jumps_are_discrete_states_and_only_linear_laws_say_so(string law, bool linear, int discrete)
    {
        Circuit circuit = Compile($"b1 o 0 v={law}");
        Assert.Equal(linear, circuit.Devices.All(device => device.IsLinear));
        Assert.Equal(discrete, circuit.DiscreteStates.Count);
    }

    [Fact]
    public void Constant_expressions_become_plain_elements()
    {
        Deck deck = Deck.Parse("t\n.param k=0\nb1 a 0 v=2+k*v(b)\nr1 a b r='1k*(1+k*abs(v(a,b)))'\ng1 b 0 cur='temper'");
        Assert.Equal([('v', 2), ('r', 1000), ('i', 27.0)], deck.Elements.Select(element => (element.Kind, element.Value.Value)));
    }

    [Theory]
    [InlineData(-2.5)]
    [InlineData(1e-9)]
    [InlineData(0.63)]
    [InlineData(40)]
    public void A_capacitance_is_the_slope_of_the_charge(double volts)
    {
        Near.Equal(1e-12 * (2 * volts + Math.Log(Math.Cosh(6 * volts - 4) / Math.Cosh(4)) / 6),
            Charge("2+tanh(6*v(a,b)-4)"), 1e-10, 1e-27);
        Near.Equal(1e-12 * (volts + 2 * Math.Max(volts - 0.501, 0)), Charge("v(a)-v(b) > 0.501 ? 3 : 1"), 1e-9);

        double Charge(string law)
        {
            Circuit circuit = Compile($"c1 a b c='1p*({law})'");
            return Jacobians.Evaluate(circuit, State(circuit, volts, 0), []).Q[1];
        }
    }

    [Fact]
    public void A_resistor_has_the_thermal_noise_of_its_present_resistance()
    {
        Circuit circuit = Compile("r1 a b r='1k*(1+v(a,b))' m=2 tc1=0.01 temp=127\nr2 a b r='1k+v(a)' noisy=0");
        double[] amplitudes = new double[1];
        circuit.Noise(new DeviceState(State(circuit, 2, 0), [], 0, 0), amplitudes);
        Assert.Equal("r1", Assert.Single(circuit.NoiseSources).Element);
        Near.Equal(4 * Physics.Boltzmann * 400.15 / 3000, amplitudes[0] * amplitudes[0], 1e-12);
    }

    [Fact]
    public void Every_form_gives_ngspices_operating_point_and_response()
    {
        const string Text = """
            forms
            v1 a 0 dc 2 ac 1
            r1 a b r='1k*(1+0.2*v(a,b)**2)' tc1=0.01 m=2
            r2 b 0 2k
            c1 b 0 c='1n*(2+tanh(v(b)))'
            c2 b c c='1n*(1+v(a))'
            c3 c 0 q='1n*v(c)*v(a)'
            r3 c a 1k
            b1 d 0 v=1k*i(r2)*v(b)
            e1 e 0 vol='v(b)*v(c)'
            g1 0 f value={1m*v(b)**2}
            r4 f 0 1k
            e2 g 0 table {v(b)} = (0,0) (1,1) (3,9)
            r5 a h 1k
            b2 h 0 i=1e-14*(exp(v(h)/0.026)-1)
            .options temp=60 reltol=1e-7
            """;
        var peer = Ngspice.Plots(Text, "op", "ac lin 1 50k 50k");
        var simulator = new Chopsim.Analyses.Simulator(Deck.Parse(Text));
        foreach (var (theirs, ours) in peer.Zip([simulator.OperatingPoint(), simulator.Ac([50e3])]))
            Assert.All("bcdefgh",
                node => Near.Equal(theirs[$"v({node})"][0], ours[$"v({node})"][0], 1e-5, what: $"{ours.Type} v({node})"));
    }

    [Fact]
    public void A_transient_lands_on_the_jumps()
    {
        // Each source feeds a one-farad capacitor, whose last voltage is the area under it.
        (string Law, double Area)[] cases =
            [("v(a) > 0.3141 ? 2 : 0", 2 * 0.6859), ("floor(3.5*v(a))", 4.5 / 3.5), ("u(time-0.777)", 0.223)];
        string lines = string.Concat(cases.Select((each, i) => $"b{i} 0 n{i} i={each.Law}\nc{i} n{i} 0 1\n"));
        var result = new Chopsim.Analyses.Simulator(Deck.Parse($"t\nv1 a 0 pwl(0 0 1 1)\n{lines}"))
            .Transient(new() { Step = 0.1, Stop = 1, UseInitialConditions = true });
        foreach (var (i, (law, area)) in cases.Index())
            Near.Equal(area, result[$"v(n{i})"].Real[^1], 1e-6, what: law);
    }

    [Fact]
    public void Loading_allocates_nothing()
    {
        Circuit circuit = Compile($"b1 o 0 v={string.Join('+', Laws.Select(law => $"({law})"))}\nc1 a b c='1p*exp(v(a,b)/100)'");
        double[] x = State(circuit, 0.3, 0.1);
        bool[] discrete = Settle(circuit, x);
        var terms = Jacobians.Evaluate(circuit, x, discrete);
        long before = GC.GetAllocatedBytesForCurrentThread();
        circuit.Load(new DeviceState(x, discrete, 0, 0), new Stamps(terms.F, terms.Q, terms.G, terms.C));
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Circuit Compile(string lines) => CircuitCompiler.Compile(Deck.Parse(Drive + lines).Flat);

    private static double[] State(Circuit circuit, double a, double b) => [0, a, b, .. new double[circuit.Size - 3]];

    private static bool[] Settle(Circuit circuit, double[] x)
    {
        bool[] discrete = [.. circuit.DiscreteStates.Select(each => each.Initial)];
        double[] margins = new double[discrete.Length];
        circuit.Margins(new DeviceState(x, discrete, 0, 0), margins);
        return [.. discrete.Zip(margins, (value, margin) => value ^ (margin < 0))];
    }
}
