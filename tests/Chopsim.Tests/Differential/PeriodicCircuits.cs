namespace Chopsim.Tests.Differential;

/// <summary>
/// Seeded clocked circuits with mismatch in every pair. Each has the inputs ip and im, driven through vdm and vcm, a supply
/// vdd, and the outputs op and om. Their time constants are a few milliseconds at most,
/// so that a transient can check them.
/// </summary>
internal sealed class PeriodicCircuits(int seed)
{
    public const double Clock = 1e4;

    private readonly Random random = new(seed);

    public string Lines()
    {
        string chopper = random.Next(2) == 0 ? "ideal" : "mos";
        string core = (seed % 4) switch { 0 => CapacitivelyCoupled(), 1 => MosPair(), 2 => BipolarPair(), _ => Sampler() };
        double edge = Between(5e-9, 1e-7), gap = Between(1e-8, 1e-6);
        return $"""
            .model n nmos level=54 version=4.8.2 toxe=6n vth0=0.55 k1=0.6 u0=0.04
            .model p pmos level=54 version=4.8.2 toxe=6n vth0=-0.6 k1=0.6 u0=0.012
            vp1 p1 0 pulse(0 3 0 {edge} {edge} {Off(0.5 / Clock, 1e-4) - 2 * edge - gap} {1 / Clock})
            vp2 p2 0 pulse(0 3 {0.5 / Clock} {edge} {edge} {0.5 / Clock - 2 * edge - gap} {1 / Clock})
            ep ip cm dm 0 0.5
            em im cm dm 0 -0.5
            {Chopper("in", chopper, "ip", "im", "ap", "am")}
            {core}
            {Chopper("out", "ideal", "bp", "bm", "op", "om")}
            {Pair("co", "op 0", "om 0", Between(2e-11, 6e-11))}
            """;
    }

    private double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private double Off(double value, double by = 0.01) => value * (1 + by * (2 * random.NextDouble() - 1));

    private string Pair(string name, string plus, string minus, double value) =>
        $"{name}p {plus} {Off(value)}\n{name}m {minus} {Off(value)}";

    private string Mos(string name, string nodes, string model, double width, double length) =>
        $"m{name} {nodes} {model} w={Off(width)} l={length} ad={0.4e-6 * width} as={0.4e-6 * width} "
        + $"pd={2 * width} ps={2 * width} delvto={Off(1, 2e-3) - 1}";

    private string Chopper(string name, string kind, string a, string b, string y, string z)
    {
        double size = Between(1, 4);
        (string From, string To, string Phase)[] paths = [(a, y, "p1"), (b, z, "p1"), (a, z, "p2"), (b, y, "p2")];
        return string.Join('\n', paths.Select((path, i) => kind == "mos"
            ? Mos($"{name}{i}", $"{path.From} {path.Phase} {path.To} 0", "n", size * 1e-6, 3e-7)
            : $"s{name}{i} {path.From} {path.To} {path.Phase} 0 {name}{i}\n"
                + $".model {name}{i} sw vt=1.5 ron={Off(size * 1e3)} roff=1e13"));
    }

    // The summing nodes are biased through long transistors that rest at Vds = 0, on the kink of their capacitances.
    private string CapacitivelyCoupled()
    {
        double length = Between(1e-5, 4e-5);
        return $"""
            {Pair("cin", "ap sp", "am sm", Between(2e-12, 5e-12))}
            rb1 vdd gate 500k
            rb2 gate 0 {Between(9.5e4, 1.05e5)}
            {Mos("rp", "sp gate 0 0", "n", 1e-6, length)}
            {Mos("rm", "sm gate 0 0", "n", 1e-6, length)}
            {Pair("rs", "sp 0", "sm 0", 6e7)}
            g1 bp bm sp sm {Between(5e-5, 2e-4)}
            {Pair("rl", "bp 0", "bm 0", 4e6)}
            {Pair("cl", "bp 0", "bm 0", 1e-13)}
            {Pair("cf", "bp sp", "bm sm", Between(1e-13, 3e-13))}
            """;
    }

    private string MosPair()
    {
        double width = Between(1e-5, 1e-4), tail = Between(2e5, 1e6);
        return $"""
            {Pair("ca", "ap 0", "am 0", Between(1e-13, 2e-12))}
            rt vdd tail {tail}
            {Mos("ap", "bm ap tail tail", "p", width, 2e-6)}
            {Mos("am", "bp am tail tail", "p", width, 2e-6)}
            {Pair("rl", "bp 0", "bm 0", 0.8 * tail)}
            {Pair("cl", "bp 0", "bm 0", Between(1e-13, 1e-12))}
            """;
    }

    private string BipolarPair()
    {
        double tail = Between(1e5, 5e5);
        return $"""
            .model qp npn is={Off(1e-16)} bf={Off(150, 0.05)} vaf=60 cje=0.2p cjc=0.1p tf=1n rb=200
            .model qm npn is={Off(1e-16)} bf={Off(150, 0.05)} vaf=60 cje=0.2p cjc=0.1p tf=1n rb=200
            {Pair("ca", "ap 0", "am 0", Between(5e-12, 2e-11))}
            rt tail 0 {tail}
            qp bm ap tail qp
            qm bp am tail qm
            {Pair("rl", "bp vdd", "bm vdd", 4 * tail)}
            {Pair("cl", "bp 0", "bm 0", Between(1e-13, 1e-12))}
            """;
    }

    // A switched-capacitor stage with junctions to the supply, behind a soft limiter.
    private string Sampler()
    {
        double hold = Between(1e-12, 5e-12);
        return $"""
            .model d d is=1e-15 cjo={Between(1e-13, 1e-12)}
            {Pair("rs", "ap hp", "am hm", Between(1e5, 3e6))}
            {Pair("ca", "ap 0", "am 0", 1e-13)}
            {Pair("ch", "hp 0", "hm 0", hold)}
            dp hp vdd d {Off(1, 0.05)}
            dm hm vdd d {Off(1, 0.05)}
            b1 bm bp i={Between(1e-6, 4e-6)}*tanh(v(hp,hm)/0.2)
            {Pair("rl", "bp 0", "bm 0", 1e6)}
            {Pair("cl", "bp 0", "bm 0", 1e-12)}
            """;
    }
}
