using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Variation;
using Chopsim.Netlists;

namespace Chopsim.Tests.Variation;

public class SweepTests(ITestOutputHelper output)
{
    private static SweepResults Run(string deck, SweepPlan plan) => new Sweep(Deck.Parse(deck), plan).Run();

    private static double Draw(SweepRun run, string name) =>
        run.DrawNames.Zip(run.Draws).Single(draw => draw.First == name).Second;

    [Fact]
    public void A_grid_of_parameter_element_supply_and_temperature_meets_the_closed_forms()
    {
        SweepResults results = Run(Decks.Buffer, new()
        {
            Grid = [new("K", [10, 100]), new("rn", [1e5, 4e5])],
            SupplyScales = [0.9, 1.1],
            Temperatures = [-40, 125],
        });

        Assert.Equal(16, results.Runs.DistinctBy(run => results.Description.Label(run.Point, 0)).Count());
        foreach (SweepRun run in results.Runs)
        {
            var at = results.Description.Points[run.Point].Values.ToDictionary();
            Near.Equal(20 * Math.Log10(at["k"]), run["gain_db"].Value, 1e-6);
            Near.Equal(Math.Pow(2 * at["supply_scale"], 2) / 1e6, run["power_w"].Value, 1e-6);
            Near.Equal(Math.Sqrt(4 * 1.380649e-23 * (at["temperature_c"] + 273.15) * at["rn"] * 99), run["noise_vrms"].Value,
                1e-3);
        }
    }

    [Fact]
    public void What_shares_a_supply_s_parameter_follows_it_and_a_clock_that_cannot_is_named()
    {
        var plan = new SweepPlan { SupplyScales = [1.5], Figures = FigureGroups.Gain };
        Near.Equal(20 * Math.Log10(15), Run(Decks.Buffer.Replace("k=10", "k={5*rail}"), plan).Runs[0]["gain_db"].Value, 1e-6);

        var sweep = new Sweep(Deck.Parse(Decks.Buffer + "Vck ck 0 pulse(0 2 0 1u 1u 49u 100u)\nRck ck 0 1k"), plan);
        Assert.Contains("vck", Assert.Single(sweep.Warnings));
    }

    [Fact]
    public void Cmrr_from_capacitor_mismatch_meets_its_closed_form()
    {
        const double Sigma = 1e-3, Gain = 100;
        const int Samples = 400;
        SweepResults results = Run(Decks.Capacitive, new()
        {
            Samples = Samples,
            Spreads = [new("c*", Sigma, IsRelative: true)],
            Figures = FigureGroups.Rejection,
        });

        foreach (SweepRun run in results.Population())
        {
            double Divider(int side) =>
                1 / (1 + (1 + Sigma * Draw(run, $"~cf{side}")) / (1 + Sigma * Draw(run, $"~cin{side}")) / Gain);
            double leak = Math.Abs(Divider(1) - Divider(2)) / ((Divider(1) + Divider(2)) / 2);
            Near.Equal(leak, Math.Pow(10, -run["cmrr_db"].Value / 20), 1e-4, 1e-10);
        }
        // Four capacitors give a ratio error of 2σ, and CMRR = (1 + gain)/error.
        double rms = Math.Sqrt(results.Statistics("cmrr_db").Values.Average(db => Math.Pow(10, -db / 10)));
        output.WriteLine($"CMRR from the RMS common-mode gain: {-20 * Math.Log10(rms):F2} dB");
        Near.Equal((1 + Gain) / (2 * Sigma), 1 / rms, 3 / Math.Sqrt(2 * Samples));
        Assert.Null(results.Nominal()["cmrr_db"]);
        Assert.Equal(4, results.Influences("cmrr_db").Count);
        Assert.All(results.Influences("cmrr_db"), influence => Assert.InRange(influence.Share, 0.19, 0.31));
    }

    [Fact]
    public void A_transistor_sample_has_its_cmrr_even_far_below_the_clock_s_sideband()
    {
        Deck deck = Amplifiers.Catalog.BuiltInAmplifier.Get("voltage-servo-ccia").OnProcess("gf180mcu")
            .Load(new DeckOptions { PdkRoot = Folders.Shared("pdk") });
        SweepPlan plan = new() { Samples = 1, Vary = VariationKinds.Mismatch, Figures = FigureGroups.Rejection };
        double Cmrr(Deck of) => new Sweep(of, plan).Run().Population().Single()["cmrr_db"].Value;

        double cmrr = Cmrr(deck);

        Assert.InRange(cmrr, 120, 160);
        Near.Equal(Cmrr(deck.WithLines(".options reltol=3e-7")), cmrr, 0, 0.3);
    }

    [Fact]
    public void A_global_parameter_is_drawn_once_a_sample_and_a_local_one_once_an_instance()
    {
        string deck = Decks.Buffer.Replace("Vos ip a {vos}", """
            .param shared={agauss(0, 1m, 1)}
            .subckt source p m
            .param own={agauss(0, 2m, 1)}
            V1 p m {shared + own}
            .ends
            X1 a c source
            X2 c ip source
            """);
        SweepResults results = Run(deck, new() { Samples = 300, Seed = 5, Figures = FigureGroups.Gain });

        Assert.All(results.Population(), run => Near.Equal(
            2e-3 * (Draw(run, "shared") + Draw(run, "x1.own") + Draw(run, "x2.own")), run["offset_v"].Value, 1e-5, 1e-8));
        Assert.Equal(0, results.Nominal()["offset_v"]);
        FigureStatistics offset = results.Statistics("offset_v");
        Near.Equal(2e-3 * Math.Sqrt(3), offset.Deviation, 3 / Math.Sqrt(600));
        Near.Equal(1.645 * 2e-3 * Math.Sqrt(3), offset.Percentile(95), 0.25);
        Assert.Equal(offset.Values.Max(Math.Abs), Math.Abs(offset.Worst["offset_v"].Value));
        Assert.Equal(300, offset.Histogram().Sum(bin => bin.Count));
    }

    [Fact]
    public void Influences_find_the_two_draws_that_matter_among_more_draws_than_samples()
    {
        string bystanders = string.Concat(Enumerable.Range(0, 150).Select(i => $"Rx{i} vdd 0 {{gauss(1g, 0.01, 1)}}\n"));
        string deck = Decks.Buffer.Replace("vos=0", "a={agauss(0,1,1)} b={agauss(0,1,1)} vos={2m*a + 1m*b}") + bystanders;
        SweepResults results = Run(deck, new() { Samples = 100, Figures = FigureGroups.Gain });

        Assert.Equal(["a", "b"], results.Influences("offset_v").Select(influence => influence.Draw));
        Near.Equal(0.8, results.Influences("offset_v")[0].Share, 0.12);
        Assert.Empty(results.Influences("gain_db"));
    }

    [Fact]
    public void Influences_find_nothing_where_no_listed_draw_matters()
    {
        var random = new Random(1);
        string[] names = [.. Enumerable.Range(0, 100).Select(i => $"d{i}")];
        double Normal() => RandomDraw.Normal(random.Next(), "");
        int found = Enumerable.Range(0, 20)
            .Count(_ => Amplifiers.Variation.Statistics.InfluenceFit.Of(new("ripple_v", "", "", "V"),
        [
            .. Enumerable.Range(1, 100).Select(sample => new SweepRun(0, sample, RunStatus.Ok)
            {
                Figures = new Dictionary<string, double> { ["ripple_v"] = Math.Abs(Normal()) },
                DrawNames = names,
                Draws = [.. names.Select(_ => (float)Normal())],
            }),
        ]).Count > 0);

        Assert.InRange(found, 0, 1);
    }

    [Fact]
    public void A_sample_depends_only_on_the_seed_and_its_number()
    {
        Sweep With(int samples, int seed) => new(Deck.Parse(Decks.Chopped), new() { Samples = samples, Seed = seed });
        SweepRun within = With(6, 3).Run().Runs[4], alone = With(1000, 3).RunSample(4).Runs.Single();

        Assert.Equal(within.Figures, alone.Figures);
        Assert.Equal(within.Draws, alone.Draws);
        Assert.NotEqual(within.Draws, With(6, 4).RunSample(4).Runs.Single().Draws);
        Near.Equal(within["ripple_v"].Value, Datasheet.Measure(Deck.Parse(Decks.Chopped, new() { Seed = within.DeckSeed }),
            new() { Groups = FigureGroups.None })["ripple_v"].Value, 1e-4);
    }

    [Fact]
    public void Samples_that_fail_or_are_unstable_are_kept_and_count_against_the_yield()
    {
        // Below -1 the resistor is negative, and above 1 the current has nowhere to go.
        string deck = Decks.Buffer + """
            .param u={agauss(0, 1, 1)}
            Cx x 0 1n
            .if (u > 1)
            Bx 0 x i={1u*(2 + tanh(v(x)))}
            .else
            Gx x 0 x 0 {u < -1 ? -1u : 1u}
            .endif
            """;
        var specification = Specification.Parse("gain_db = 20");
        SweepResults results = Run(deck, new() { Samples = 20, Figures = FigureGroups.None, Specification = specification });

        Assert.Equal(20, results.Population().Count);
        Assert.Equal(3, results.Runs.DistinctBy(run => run.Status).Count());
        Assert.All(results.Population(), run =>
            Assert.Equal(Draw(run, "u") switch { > 1 => RunStatus.Failed, < -1 => RunStatus.Unstable, _ => RunStatus.Ok },
                run.Status));
        int sound = results.Population().Count(run => Math.Abs(Draw(run, "u")) < 1);
        Assert.Equal(new Yield(sound, 20), new SweepCompliance(results, specification).Yield());
        Assert.Equal(20 - sound, results.Statistics("gain_db").Absent.Values.Sum());
    }

    [Theory]
    [InlineData(200, 200, 0.981725, 1)] // 0.025^(1/200)
    [InlineData(0, 10, 0, 0.308497)]
    [InlineData(5, 10, 0.187086, 0.812914)]
    [InlineData(999_999, 1_000_000, 0.999994, 1)]
    public void The_yield_s_interval_is_the_exact_binomial_one(int passed, int total, double low, double high)
    {
        Near.Equal(low, new Yield(passed, total).Low, 0, 1e-6);
        Near.Equal(high, new Yield(passed, total).High, 0, 1e-6);
    }

    [Fact]
    public void A_deck_s_own_parameter_called_mismatch_is_not_taken_for_a_switch()
    {
        string deck = Decks.Buffer.Replace("k=10 vos=0", "mismatch=0 k={10*(1 + mismatch)} vos={agauss(0, 1m, 1)}");

        Near.Equal(20, Run(deck, new() { Samples = 3, Figures = FigureGroups.Gain }).Statistics("gain_db").Mean, 1e-6);
    }

    [Fact]
    public void A_library_with_its_own_section_names_has_corners()
    {
        using var folder = new ScratchFolder();
        folder.Write("models.lib",
            ".lib slow\n.param k=1\n.endl\n.lib nom\n.param k=10\n.endl\n.lib fast\n.param k=100\n.endl\n");
        var deck = Deck.Load(folder.Write("deck.cir", Decks.Buffer.Replace("k=10 ", "") + ".lib models.lib nom\n"));
        SweepResults results = new Sweep(deck, new() { Corners = ["fast", "SLOW"] }).Run();

        Assert.Equal([40, 0], results.Runs.Select(run => Math.Round(run["gain_db"].Value, 4)));
        Assert.Contains("Did you mean 'fast'",
            Assert.Throws<InputException>(() => new Sweep(deck, new() { Corners = ["fsat"] })).Message);
    }
}
