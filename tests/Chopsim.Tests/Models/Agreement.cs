using System.Numerics;

namespace Chopsim.Tests.Models;

/// <summary>Compares specimens with ngspice, keeping the worst relative error of each kind of figure.</summary>
internal sealed class Agreement
{
    public const double CurrentTolerance = 1e-3, Tolerance = 1e-2;

    // What rounding leaves of a pin's current (A) and conductance (S) behind a series resistance as small as 1 mΩ.
    private const double CurrentFloor = 2e-12, ConductanceFloor = 1e-12;

    /// <summary>An entry is judged against this share of its matrix's largest, where that is more than its own size.</summary>
    private const double Share = 1e-4;

    private readonly SortedDictionary<string, Miss> worst = [];

    /// <summary>Operating-point quantities to compare as well.</summary>
    public string[] Observe { get; init; } = [];

    /// <summary>Whether ngspice is a fair reference for a specimen at a temperature.</summary>
    public Func<Specimen, double, bool> Compares { get; init; } = (_, _) => true;

    /// <summary>Whether ngspice's noise is a fair reference for a specimen, given its reading and a frequency.</summary>
    public Func<Specimen, Reading, double, bool> ComparesNoise { get; init; } = (_, _, _) => true;

    /// <summary>Noise is compared in the currents of this many pins: 1 or 2.</summary>
    public int NoisyPins { get; init; } = 2;

    /// <summary>Whether ngspice's small-signal response is a fair reference.</summary>
    public Func<Specimen, Reading, double, bool> ComparesAdmittance { get; init; } = (_, _, _) => true;

    /// <summary>
    /// ngspice's MOSFET capacitances by the body's voltage, and so by the source's, are not quite the slopes of its charges.
    /// Those columns are then left out, and the charges themselves are compared.
    /// </summary>
    public bool InexactBodySlopes { get; init; }

    public Agreement Compare(string header, double[] temperatures, IEnumerable<Specimen> all)
    {
        Specimen[] specimens = [.. all];
        foreach (var (celsius, peer) in temperatures.Zip(CurveTracer.MeasureInNgspice(header, temperatures, specimens, Observe)))
        {
            foreach (var (specimen, expected, actual) in specimens.Zip(peer, CurveTracer.Measure(header, celsius, specimens)))
            {
                if (Compares(specimen, celsius))
                    Compare(specimen, celsius, expected, actual);
            }
        }
        return this;
    }

    /// <summary>Writes the worst errors to the test's output, and fails if one is out of tolerance.</summary>
    public void Verify()
    {
        TestContext.Current.TestOutputHelper.WriteLine(Report(worst));
        Assert.NotEmpty(worst);
        var failures = worst.Where(miss => miss.Value.Error > miss.Value.Allowed).ToList();
        Assert.True(failures.Count == 0, Report(failures));

        static string Report(IEnumerable<KeyValuePair<string, Miss>> misses) =>
            string.Join('\n', misses.Select(miss => $"{miss.Key,-12} {miss.Value.Error:E1}  {miss.Value.Describe()}"));
    }

    private void Compare(Specimen specimen, double celsius, Reading expected, Reading actual)
    {
        int pins = specimen.Volts.Length;
        foreach (var (name, value) in expected.Observed)
        {
            double floor = name[0] switch
            {
                'c' or 'q' =>
                    1e-30 + Share * expected.Observed.Where(other => other.Key[0] == name[0]).Max(other => Math.Abs(other.Value)),
                'v' => 1e-3,
                _ => 1e-16,
            };
            Note(name, "", value, actual.Observed[name], floor, name[0] is 'i' or 'v' or 'q' ? CurrentTolerance : Tolerance);
        }
        for (int pin = 0; pin < pins; pin++)
            Note("current", $"pin {pin}", expected.Current[pin], actual.Current[pin],
                CurrentFloor / CurrentTolerance, CurrentTolerance);

        var entries = Enumerable.Range(0, pins * pins).Select(i => (Row: i / pins, Column: i % pins)).ToArray();
        foreach (var (f, hertz) in Specimen.Frequencies.Index())
        {
            Part("admittance", y => y, ConductanceFloor / Tolerance);
            if (hertz == 1)
                Part("conductance", y => y.Real, ConductanceFloor / Tolerance);
            if (hertz == 1e6)
                Part("capacitance", y => y.Imaginary / (2 * Math.PI * hertz), 1e-19);
            for (int pin = 0; pin < NoisyPins && ComparesNoise(specimen, expected, hertz); pin++)
            {
                double floor = 1e-17 + Share * Math.Sqrt(expected.Noise[f, 0]);
                Note("noise", $"pin {pin}, {hertz:G1} Hz", Math.Sqrt(expected.Noise[f, pin]),
                    Math.Sqrt(actual.Noise[f, pin]), floor, Tolerance);
            }

            void Part(string kind, Func<Complex, Complex> part, double floor)
            {
                if (!ComparesAdmittance(specimen, expected, hertz))
                    return;
                floor = Math.Max(floor,
                    Share * entries.Max(entry => part(expected.Admittance[f, entry.Row, entry.Column]).Magnitude));
                foreach (var (row, column) in entries)
                {
                    if (InexactBodySlopes && kind != "conductance" && ByBodyOrSource(column))
                        continue;
                    Note(kind, $"y{row}{column}, {hertz:G1} Hz",
                        part(expected.Admittance[f, row, column]), part(actual.Admittance[f, row, column]), floor, Tolerance);
                }
            }
        }

        bool ByBodyOrSource(int column) =>
            expected.Observed.TryGetValue("vds", out double vds) && (column == 3 || column == (vds < 0 ? 0 : 2));

        void Note(string kind, string where, Complex peer, Complex own, double floor, double allowed)
        {
            double error = (own - peer).Magnitude / Math.Max(peer.Magnitude, floor);
            error = double.IsNaN(error) ? double.PositiveInfinity : error;
            if (!worst.TryGetValue(kind, out Miss miss) || error > miss.Error)
                worst[kind] = new Miss(error, allowed, () => $"{Show(own)} for {Show(peer)} {where}: {specimen}, {celsius} °C");
        }
    }

    private static string Show(Complex value) => value.Imaginary == 0 ? $"{value.Real:G6}" : $"{value:G6}";

    private sealed record Miss(double Error, double Allowed, Func<string> Describe);
}
