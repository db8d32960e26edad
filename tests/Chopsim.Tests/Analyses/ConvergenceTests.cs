using System.Globalization;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Tests.Analyses;

/// <summary>Steady states that are hard to reach. A count of periods shows that the search did not wander.</summary>
public class ConvergenceTests
{
    private const string Clock = "Vck ck 0 pulse(0 1 0 1n 1n 49.999u 100u)\n";

    [Theory]
    [InlineData("voltage-servo-ccia", 3, "v(op,om)", 5e3)]
    [InlineData("multichannel-ccia", 2, "v(op1,om1)", 10e3)]
    [InlineData("squeezed-inverter-ccia", 1, "v(op,om)", 10e3)]
    public void A_mismatched_amplifier_starts_cold_in_a_few_periods(string name, int seed, string output, double fundamental)
    {
        var periods = new PeriodCounter();
        Deck deck = BuiltInAmplifier.Get(name).OnProcess("gf180mcu").Load(new DeckOptions
        {
            PdkRoot = Folders.Shared("pdk"),
            Seed = seed,
            Parameters = new Dictionary<string, string> { ["mismatch"] = "1" },
        });

        SteadyState orbit = new Simulator(deck, new() { Progress = periods }).SteadyState(fundamental);

        Assert.InRange(periods.Count, 1, 8);
        Assert.True(orbit.IsStable);
        Near.Equal(100, orbit.Transfer(output, [100])["vin"][0].Magnitude, 0.03, what: "the capacitors' ratio");
    }

    [Fact]
    public void An_exponential_leak_is_descended_in_a_few_periods()
    {
        // From 0.6 V, Newton's method alone would take a period for each of the 18 thermal voltages.
        static string Leak(double amperes) => $"{Clock}I1 0 a {amperes}\nC1 a 0 1n\nB1 a 0 i=1e-18*v(ck)*(exp(v(a)/0.025) - 1)";
        SteadyState high = Bench.Of(Leak(1e-8)).SteadyState();
        var periods = new PeriodCounter();

        SteadyState low = new Simulator(Deck.Parse($"leak\n{Leak(1e-16)}\n"), new() { Progress = periods }).SteadyStateNear(high);

        Near.Equal(0.025 * Math.Log(1 + 2 * 100), low.Harmonic("v(a)", 0), 1e-4);
        Assert.InRange(periods.Count, 1, 6);
    }

    [Fact]
    public void A_steady_state_near_a_guess_stays_on_its_branch_and_fails_where_there_is_none()
    {
        // The current v³ - v has three roots for a small input; with tanh it has none for a large one.
        static Simulator Fed(double amperes, string law) => Bench.Of($"{Clock}I1 0 a {amperes}\nC1 a 0 1u\nB1 a 0 i=1m*({law})");
        const string Cubic = "v(a)*v(a)*v(a) - v(a)";
        SteadyState upper = Fed(6e-3, Cubic).SteadyState();

        Near.Equal(0.8, Fed(1e-3 * (0.512 - 0.8), Cubic).SteadyStateNear(upper).Harmonic("v(a)", 0), 1e-5);
        Assert.Throws<ConvergenceException>(() => Fed(2e-3, "tanh(v(a))").SteadyStateNear(upper));
    }

    private sealed class PeriodCounter : IProgress<string>
    {
        public int Count { get; private set; }

        public void Report(string value)
        {
            if (value.StartsWith("steady state: pass ", StringComparison.Ordinal))
                Count = Math.Max(Count + 1, int.Parse(value.Split(' ', ',')[3], CultureInfo.InvariantCulture));
        }
    }
}
