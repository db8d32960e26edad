using Chopsim.Analyses;

namespace Chopsim.Tests.Analyses;

/// <summary>The warning must agree with what happens when the deck is run again with ngspice's gmin.</summary>
public class DefaultGminTests
{
    private static readonly Dictionary<string, Func<Simulator, double>> Analyses = new()
    {
        ["op"] = simulator => simulator.OperatingPoint()["v(out)"].Real[0],
        ["dc"] = simulator => simulator.Dc("vin", [0, 0.5, 1])["v(out)"].Real[2],
        ["ac"] = simulator => simulator.Ac([1e-4, 1])["v(out)"][0].Magnitude,
        ["noise"] = simulator => simulator.Noise("v(out)", "vin", [1e-4, 1])["onoise_spectrum"].Real[0],
        ["tran"] = simulator => simulator.Transient(new() { Step = 1e-4, Stop = 5e-3 })["v(out)"].Real[^1],
        ["pss"] = simulator => simulator.SteadyState().Harmonic("v(out)", 0).Real,
    };

    [Theory]
    [InlineData("op")]
    [InlineData("dc")]
    [InlineData("ac")]
    [InlineData("noise")]
    [InlineData("tran")]
    [InlineData("pss")]
    public void It_is_given_where_the_result_would_change(string analysis)
    {
        foreach (string resistance in new[] { "1t", "1meg" })
        {
            string deck = $"Vin in 0 dc 1 ac 1 pulse(1 2 0 1u 1u 0.5m 1m)\nR1 in out {resistance}\nC1 out 0 1p\nD1 0 out dd\n"
                + "Rl in 0 1k\n.model dd d is=1e-16\n";
            Simulator plain = Bench.Of(deck), shunted = Bench.Of(deck + ".options gmin=1e-12");
            Simulator none = Bench.Of(deck + ".options gmin=0");
            bool changes = Math.Abs(Analyses[analysis](shunted) / Analyses[analysis](plain) - 1) > 0.01;
            Analyses[analysis](none);
            Assert.Equal(resistance == "1t", changes);
            Assert.Equal(changes, Warns(plain));
            Assert.False(Warns(shunted) || Warns(none));
        }
    }

    // 1 pS on 1 pF droops by a tenth in 0.1 s, and by a hundred-thousandth in 10 µs.
    [Theory]
    [InlineData(0.1, true)]
    [InlineData(1e-5, false)]
    public void A_held_charge_is_judged_by_its_droop(double hold, bool warns)
    {
        string deck = $"Vin in 0 1\nRl in 0 1k\nVck ck 0 pulse(0 1 0 10n 10n 1u {hold})\nS1 in out ck 0 sw\nC1 out 0 1p\n"
            + "D1 0 out dd\n.model sw sw vt=0.5 ron=1k roff=1e18\n.model dd d is=1e-18\n.ic v(out)=1";
        Simulator transient = Bench.Of(deck), periodic = Bench.Of(deck);
        transient.Transient(new() { Step = hold / 10, Stop = 5 * hold });
        periodic.SteadyState();
        Assert.Equal((warns, warns), (Warns(transient), Warns(periodic)));
    }

    [Theory]
    [InlineData("1m", false)]
    [InlineData("1p", true)]
    public void A_circuit_without_a_voltage_source_is_judged_too(string current, bool warns)
    {
        Simulator simulator = Bench.Of($"I1 0 a {current}\nD1 a 0 dd\n.model dd d is=1e-16");
        simulator.OperatingPoint();
        Assert.Equal(warns, Warns(simulator));
    }

    private static bool Warns(Simulator simulator) => simulator.Warnings.Any(warning => warning.Contains("default gmin"));
}
