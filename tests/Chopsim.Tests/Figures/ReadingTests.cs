using System.Text.Json;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Figures;
using Chopsim.Amplifiers.Variation;
using Chopsim.Netlists;

namespace Chopsim.Tests.Figures;

public class ReadingTests
{
    private static Datasheet Measure(FigureGroups groups, string card, string circuit) => Datasheet.Measure(
        Deck.Parse($"title\n.amplifier input=a,b output=op,om {card}\nVa a 0 0\nVb b 0 0\nVref om 0 0\n{circuit}\n"),
        new() { Groups = groups });

    private static void Holds(Reading reading, double exact, double widest)
    {
        Assert.InRange(exact, reading.Least, reading.Most);
        Assert.InRange(reading.Error.Value, 0, widest);
    }

    [Fact]
    public void Errors_hold_the_closed_forms_and_are_small()
    {
        const double Corner = 30, KT = 1.380649e-23 * 300.15;
        Datasheet sheet = Measure(FigureGroups.Basic | FigureGroups.OffsetTolerance, "band=1,100", $"""
            Vck ck 0 pulse(-1 1 0 1n 1n 99.999u 200u)
            Rin a b 1meg
            B1 x 0 v=5*tanh(v(a,b)/0.05) + 0.01*v(ck)
            R1 x op 1meg
            C1 op 0 {1 / (2 * Math.PI * Corner * 1e6):R}
            """);

        Holds(sheet[FigureTable.Gain], 40 - 10 * Math.Log10(1 + 1 / (Corner * Corner)), 0.002);
        Holds(sheet[FigureTable.Lowpass], Math.Sqrt(Corner * Corner + 2), 0.03);
        Holds(sheet[FigureTable.Noise], Math.Sqrt(4 * KT * 1e6 * 99) / 100, 2e-11);
        Holds(sheet[FigureTable.InputImpedance], 1e6, 200);
        Holds(sheet[FigureTable.Ripple], 0.04 / Math.PI / double.Hypot(1, 5e3 / Corner), 1e-7);
        Holds(sheet[FigureTable.ElectrodeOffset], 0.05 * Math.Acosh(Math.Pow(10, 1 / 40.0)), 2e-4);
        Holds(sheet[FigureTable.LargestMultiplier], Math.Exp(-2 * Math.PI * Corner / 5e3), 1e-4);
    }

    [Fact]
    public void Errors_hold_a_far_finer_simulation_of_a_mismatched_amplifier()
    {
        Deck deck = BuiltInAmplifier.Get("voltage-servo-ccia")
            .Load(new() { Seed = 3, Parameters = new Dictionary<string, string> { ["mismatch"] = "1" } });
        DatasheetOptions options = new() { Groups = FigureGroups.Basic };
        Datasheet usual = Datasheet.Measure(deck, options);
        Datasheet fine = Datasheet.Measure(deck.WithLines(".options reltol=3e-7"), options);

        Figure[] measured = [.. fine.Figures.Where(figure => figure.Reading.Value is not null)];
        Assert.InRange(measured.Length, 15, 30);
        Assert.All(measured,
            figure => Assert.InRange(figure.Value.Value, usual[figure.Definition].Least, usual[figure.Definition].Most));
    }

    [Fact]
    public void A_stalled_search_for_the_steady_state_widens_the_errors()
    {
        // A leak this small leaves the node's level to rounding, so that some of these searches stall. It belongs at 0.4 V.
        Datasheet[] stalled = [.. Enumerable.Range(0, 40).Select(step => Attempt(4e18 + 2e17 * step))
            .Where(sheet => sheet?.SteadyState.ConvergenceError("v(x)") > 2e-5)];

        Assert.NotEmpty(stalled);
        foreach (Datasheet sheet in stalled)
        {
            double correction = sheet.SteadyState.ConvergenceError("v(x)");
            Assert.InRange(sheet[FigureTable.Offset].Error.Value, correction, 0.05);
            Assert.InRange(-0.4, sheet[FigureTable.Offset].Least, sheet[FigureTable.Offset].Most);
            Assert.InRange(sheet[FigureTable.Gain].Error.Value, 8 * correction / 0.026, 0.5);
        }

        static Datasheet Attempt(double resistance)
        {
            try
            {
                return Measure(FigureGroups.Gain, "", $"""
                    Vck ck 0 pulse(0 1 0 1u 1u 49u 100u)
                    C1 ck x 10p
                    C2 a x 10p
                    B1 x 0 i=tanh(v(x)-0.4)/{resistance:R}
                    B2 op 0 v=10*(v(x)-0.5)
                    """);
            }
            catch (ConvergenceException)
            {
                return null;
            }
        }
    }

    [Fact]
    public void A_mismatched_chip_s_cmrr_is_that_of_a_real_tone()
    {
        JsonElement run =
            CommandLine.Json("sweep", Folders.Shared("decks/hall-sensor/ccia_top_level.spice"), "--input", "vin_p,vin_n",
            "--output", "vout_p,vout_n", "--supply", "v4", "--sample", "276", "--vary", "mismatch", "--figures", "gain,rejection",
            "--pdk", Folders.Shared("pdk")).GetProperty("runs")[0];

        // From a transient of the same sample with a common-mode tone of 20 mV. The slope at rest gives 64 dB.
        Near.Equal(126.4, run.GetProperty("figures").GetProperty("cmrr_db").GetDouble(), 0, 3);
    }

    [Fact]
    public void An_unresolved_ripple_is_an_interval_that_the_string_indexer_gives_as_zero()
    {
        Datasheet sheet = Measure(FigureGroups.None, "", "Vck ck 0 pulse(-1 1 0 1n 1n 99.999u 200u)\nB1 op 0 v=1+v(a,b)");

        Reading ripple = sheet[FigureTable.Ripple];
        Assert.Equal((true, 0, 1e-7), (ripple.IsInterval, ripple.Least, ripple.Most));
        Assert.Equal(0, sheet["ripple_v"]);
        Assert.Equal(Absence.NotRequested, sheet[FigureTable.Gain].Absence);
        Assert.Equal(Absence.NotApplicable, sheet[FigureTable.Power].Absence);
    }

    [Fact]
    public void A_fit_that_cannot_tell_a_harmonic_from_the_circuit_s_ringing_gives_no_value()
    {
        // A resonator of Q = 10,000 sits on the third harmonic, and rings on through any record.
        double omega = 2 * Math.PI * 210;
        Datasheet sheet = Measure(FigureGroups.Distortion, "thd_at=70 thd_input=0.2 chop=7k", $"""
            B1 x 0 v=v(a,b) + 0.3*v(a,b)*v(a,b)*v(a,b)
            R1 x y {omega / 1e4:R}
            L1 y op 1
            C1 op 0 {1 / (omega * omega):R}
            """);

        Assert.Equal(Absence.NotSettled, sheet[FigureTable.Thd].Absence);
    }

    [Theory]
    // Once settled, these have -66 dB and -46 dB. Their first cycles show -51 dB and -77 dB.
    [InlineData("Cin a s 10p\nCf s op 100f\nB1 op s i=1e-15*(exp(v(op,s)/0.035)-1)\nB2 op 0 v=0.6*tanh(-1e4*v(s)/0.6)", "4m")]
    [InlineData("B1 p 0 v=2e6*v(a)*v(a)\nR1 p e 1meg\nC1 e 0 1u\nB2 op 0 v=100*v(a)+1e3*v(e)*v(a)*v(a)", "2m")]
    public void A_tone_that_moves_a_slow_state_gives_no_distortion_figure(string circuit, string input) => Assert.Equal(
        Absence.NotSettled, Datasheet.Measure(
            Deck.Parse($"title\nVa a 0 0\n{circuit}\n.amplifier input=a output=op thd_at=100 thd_input={input}\n"),
            new() { Groups = FigureGroups.Distortion })[FigureTable.Thd].Absence);

    [Fact]
    public void An_unstable_loop_too_fast_for_a_multiplier_says_so()
    {
        var outcome = CommandLine.Run("datasheet", Folders.Repository("tests/cases/circuits/datasheet-unstable-message.cir"),
            "--input", "in", "--output", "out");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("This amplifier is unstable: a disturbance grows", outcome.Output);
    }

    [Fact]
    public void Statistics_count_the_samples_that_are_too_good_to_resolve()
    {
        // The CMRR is 1/|leak|, and half of the samples have less leak than the 1e-8 that is resolved.
        Deck deck = Deck.Parse("""
            leak
            .param leak={agauss(0, 1.5e-8, 1)}
            Va a 0 0
            Vb b 0 0
            B1 op 0 v=100*(v(a,b) + leak*(v(a)+v(b))/2)
            .amplifier input=a,b output=op
            """);
        SweepResults results = new Sweep(deck, new() { Samples = 41, Figures = FigureGroups.Rejection }).Run();
        double[] exact = [.. results.Population().Select(run => -20 * Math.Log10(1.5e-8 * Math.Abs(run.Draws[0]))).Order()];
        FigureStatistics cmrr = results.StatisticsOf(FigureTable.Cmrr);

        Assert.InRange(cmrr.Bounded, 10, 30);
        Assert.Equal((41, exact.Count(db => db >= 160), 0), (cmrr.Values.Count, cmrr.Bounded, cmrr.Absent.Count));
        Assert.InRange(exact.Average(), cmrr.MeanReading.Least, cmrr.MeanReading.Most);
        Near.Equal(exact.Average(db => Math.Min(db, 160)), cmrr.Mean, 0, 1e-4);
        Near.Equal(exact[2], cmrr.PercentileReading(5).Value.Value, 0, 1e-4);
        Assert.Equal((true, double.PositiveInfinity), (cmrr.PercentileReading(95).IsInterval, cmrr.PercentileReading(95).Most));
    }
}
