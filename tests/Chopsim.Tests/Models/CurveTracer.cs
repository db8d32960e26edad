using System.Numerics;
using System.Text.RegularExpressions;
using Chopsim.Circuits;
using Chopsim.Devices;
using Chopsim.Netlists;
using MathNet.Numerics.LinearAlgebra;

namespace Chopsim.Tests.Models;

/// <summary>
/// Measures many specimens at once, in ngspice or in Chopsim. Chopsim's are solved here, each as a small dense system,
/// so that only the device equations are under test.
/// </summary>
internal static partial class CurveTracer
{
    public static Circuit Compile(string header, double celsius, params Specimen[] specimens) => CircuitCompiler.Compile(
        Deck.Parse($"specimens\n{header}\n.temp {celsius}\n{string.Concat(specimens.Select((s, i) => s.Lines(i, _ => "0")))}")
            .Flat);

    public static Reading[] Measure(string header, double celsius, params Specimen[] specimens)
    {
        Circuit circuit = Compile(header, celsius, specimens);
        var sets = new DisjointSets(circuit.Size);
        for (int slot = 1; slot < circuit.Pattern.SlotCount; slot++)
            sets.Join(circuit.Pattern.Rows[slot], circuit.Pattern.Columns[slot]);
        var unknowns = Enumerable.Range(1, circuit.Size - 1).ToLookup(sets.Find);
        var slots = Enumerable.Range(1, circuit.Pattern.SlotCount - 1).ToLookup(slot => sets.Find(circuit.Pattern.Rows[slot]));
        var branches = circuit.Unknowns.Index().Where(u => !u.Item.IsVoltage).ToDictionary(u => u.Item.Name, u => u.Index);
        Block[] blocks = [.. specimens.Select((specimen, i) =>
        {
            int[] pins = [.. specimen.Volts.Select((_, pin) => branches[Specimen.Source(i, pin)])];
            int[] parts = [.. pins.Select(sets.Find).Distinct()];
            return new Block(circuit, [.. parts.SelectMany(part => unknowns[part])],
                [.. parts.SelectMany(part => slots[part])], pins);
        })];

        double[] x = Solve(circuit, blocks, specimens), amplitudes = new double[circuit.NoiseSources.Length];
        bool[] discrete = new bool[circuit.DiscreteStates.Count];
        var terms = Jacobians.Evaluate(circuit, x, discrete);
        circuit.Noise(new DeviceState(x, discrete, 0, 0), amplitudes);
        var noise = circuit.NoiseSources.Zip(amplitudes).ToLookup(source => Owner(source.First.Element));
        var observed = circuit.Netlist.Elements.Where(e => e.Kind is 'm' or 'q' or 'd')
            .OrderBy(e => e.Kind == 'd').ToLookup(e => Owner(e.Name), e => e.Name);
        return [.. blocks.Select((block, i) =>
        {
            Reading reading = block.Read(x, terms, noise[i]);
            if (observed[i].FirstOrDefault() is { } name)
                reading.Observed =
                    circuit.Devices.Select(d => d.Observe(name, new DeviceState(x, discrete, 0, 0))).First(o => o is not null);
            return reading;
        })];
    }

    /// <summary>
    /// Readings by temperature, then specimen. <paramref name="observe"/> names operating-point quantities to fetch.
    /// </summary>
    public static Reading[][] MeasureInNgspice(string header, double[] temperatures, Specimen[] specimens, string[] observe)
    {
        int pins = specimens.Max(specimen => specimen.Volts.Length);
        string circuit = $"specimens\n{header}\n.options gmin=1e-30 reltol=1e-7 vntol=1e-10 abstol=1e-12\n"
            + string.Concat(specimens.Select((specimen, i) =>
                (specimen with { Rest = $"{specimen.Rest} {specimen.ForPeer}" }).Lines(i, pin => $"bus{pin}")))
            + string.Concat(Enumerable.Range(0, pins).Select(p => $"vbus{p} bus{p} 0 dc 0 ac 0\nh{p} out{p} 0 vbus{p} 1\n"));
        string[] names = observe.Length == 0 ? [] : [.. Compile(header, 27, specimens).Netlist.Elements
            .Where(e => e.Kind is 'm' or 'q' or 'd').OrderBy(e => e.Kind == 'd')
            .Select(e => e.Name.Contains('.') ? $"{e.Kind}.{e.Name}" : e.Name).DistinctBy(Owner)];
        // The quantities belong to one kind of device: the first specimen's.
        names = [.. names.Where(name => name[0] == names[0][0])];
        string saves =
            string.Concat(names.Select(name => $"save {string.Join(' ', observe.Select(quantity => $"@{name}[{quantity}]"))}\n"));
        const string Sweep = "dec 1 1 1g";
        string[] Commands(double celsius) =>
        [
            $"destroy all\noption temp={celsius}\nsave all\n{saves}op",
            .. Enumerable.Range(0, pins)
                .Select(p => $"delete all\nalter @vbus{(p + pins - 1) % pins}[acmag]=0\nalter @vbus{p}[acmag]=1\nac {Sweep}"),
            .. Enumerable.Range(0, 2).Select(p => $"noise v(out{p}) vbus{pins - 1} {Sweep} 1\nsetplot previous"),
        ];
        var plots = Ngspice.Plots(circuit, [.. temperatures.SelectMany(Commands)]);
        return [.. plots.Chunk(pins + 3).Select(run => Read(run, specimens, names, observe))];
    }

    private static Reading[] Read(Dictionary<string, Complex[]>[] run, Specimen[] specimens, string[] names, string[] observe)
    {
        Reading[] readings = [.. specimens.Select(specimen => new Reading(specimen.Volts.Length))];
        foreach (var (i, reading) in readings.Index())
        {
            for (int pin = 0; pin < reading.Current.Length; pin++)
            {
                string current = $"i({Specimen.Source(i, pin)})";
                reading.Current[pin] = run[0][current][0].Real;
                for (int f = 0; f < Specimen.Frequencies.Length; f++)
                {
                    for (int driven = 0; driven < reading.Current.Length; driven++)
                        reading.Admittance[f, pin, driven] = run[1 + driven][current][3 * f];
                }
            }
        }
        var bare = run[0].ToDictionary(vector => Wrapper().Replace(vector.Key, "$1"), vector => vector.Value[0].Real);
        foreach (string name in names)
            readings[Owner(name)].Observed = observe.ToDictionary(quantity => quantity, quantity => bare[$"@{name}[{quantity}]"]);
        for (int pin = 0; pin < 2; pin++)
        {
            // An element lists each of its sources and their total, so every density is counted twice.
            foreach (var (name, density) in run[^(2 - pin)].Where(vector => Tag().IsMatch(vector.Key)))
            {
                for (int f = 0; f < Specimen.Frequencies.Length; f++)
                    readings[Owner(name)].Noise[f, pin] += Math.Pow(density[3 * f].Real, 2) / 2;
            }
        }
        return readings;
    }

    private static double[] Solve(Circuit circuit, Block[] blocks, Specimen[] specimens)
    {
        const int RampSteps = 20;
        double[] x = new double[circuit.Size], step = new double[circuit.Size];
        for (int iteration = 1; iteration < 300; iteration++)
        {
            var terms = Jacobians.Evaluate(circuit, x, new bool[circuit.DiscreteStates.Count]);
            foreach (var (block, specimen) in blocks.Zip(specimens))
                block.NewtonStep(terms, specimen, Math.Min(1, (double)iteration / RampSteps), step);
            double fraction = circuit.Devices.Min(device => device.SafeFraction(x, step));
            for (int i = 1; i < x.Length; i++)
                x[i] += fraction * step[i];
            if (iteration > RampSteps + 1
                && step.Index().All(s => !circuit.Unknowns[s.Index].IsVoltage || Math.Abs(s.Item) < 1e-11))
                return x;
        }
        throw new InvalidOperationException("The specimens' inner nodes did not settle.");
    }

    private static int Owner(string element) => int.Parse(Tag().Match(element).Groups[1].ValueSpan, provider: null);

    [GeneratedRegex(@"_u(\d+)_")]
    private static partial Regex Tag();

    [GeneratedRegex(@"^[iv]\((@.*)\)$")]
    private static partial Regex Wrapper();

    /// <summary>One specimen's unknowns and slots; Pins are its sources' branches.</summary>
    private sealed record Block(Circuit Circuit, int[] Unknowns, int[] Slots, int[] Pins)
    {
        public void NewtonStep(Jacobians.Terms terms, Specimen specimen, double ramp, double[] step)
        {
            var residual =
                MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(Unknowns.Length, i => -terms.F[Unknowns[i]]);
            for (int pin = 0; pin < Pins.Length; pin++)
                residual[Place(Pins[pin])] += ramp * specimen.Volts[pin];
            foreach (var (unknown, change) in Unknowns.Zip(Jacobian(terms, 0).Solve(residual)))
                step[unknown] = change.Real;
        }

        public Reading Read(double[] x, Jacobians.Terms terms, IEnumerable<(NoiseSource Source, double Amplitude)> noise)
        {
            var reading = new Reading(Pins.Length);
            foreach (var (f, hertz) in Specimen.Frequencies.Index())
            {
                Matrix<Complex> inverse = Jacobian(terms, hertz).Inverse();
                foreach (var (pin, branch) in Pins.Index())
                {
                    Complex From(int row) => row == 0 ? 0 : inverse[Place(branch), Place(row)];
                    reading.Current[pin] = x[branch];
                    for (int driven = 0; driven < Pins.Length; driven++)
                        reading.Admittance[f, pin, driven] = From(Pins[driven]);
                    if (pin < 2)
                    {
                        reading.Noise[f, pin] = noise.Sum(n =>
                            Math.Pow((From(n.Source.Plus) - From(n.Source.Minus)).Magnitude * n.Amplitude, 2)
                                / Math.Pow(hertz, n.Source.Exponent));
                    }
                }
            }
            return reading;
        }

        private int Place(int unknown) => Array.IndexOf(Unknowns, unknown);

        private Matrix<Complex> Jacobian(Jacobians.Terms terms, double hertz)
        {
            var matrix = Matrix<Complex>.Build.Dense(Unknowns.Length, Unknowns.Length);
            foreach (int slot in Slots)
            {
                matrix[Place(Circuit.Pattern.Rows[slot]), Place(Circuit.Pattern.Columns[slot])] =
                    new Complex(terms.G[slot], 2 * Math.PI * hertz * terms.C[slot]);
            }
            return matrix;
        }
    }
}
