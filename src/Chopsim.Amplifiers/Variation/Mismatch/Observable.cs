using System.Numerics;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Bench.Measurements;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Variation.Mismatch;

/// <summary>A figure as a function of the quantities that sensitivities are taken of.</summary>
/// <param name="Figure">Its row of the table.</param>
/// <param name="Parts">The signed or complex values behind it, which are linear in a small mismatch. The largest counts.</param>
/// <param name="IsUnwanted">Whether it is zero in an ideal amplifier, so that only its magnitude matters.</param>
internal sealed record Observable(FigureDefinition Figure, Func<Complex[], Complex[]> Parts, bool IsUnwanted)
{
    // Each pair of channels takes a quantity of its own.
    private const int MostChannelsForCrosstalk = 4;

    public bool IsRatio => IsUnwanted && Figure.Unit == "dB";

    /// <summary>Below this, a part is rounding error: 160 dB for a ratio, and a nanovolt.</summary>
    public double Resolution => IsRatio ? 1e-8 : IsUnwanted ? 1e-9 : 0;

    /// <summary>In the figure's unit.</summary>
    public double Value(Complex[] quantities)
    {
        Complex[] parts = Parts(quantities);
        double size = parts.Max(part => part.Magnitude);
        return Figure.Unit == "dB" ? (Figure.IsRejection ? -1 : 1) * Precision.Decibels(size)
            : Figure.Better == Better.NearerZero ? parts[0].Real : size;
    }

    /// <summary>The figures of an amplifier's first channel, and the quantities that they index.</summary>
    public static (Observable[] Figures, PeriodicQuantity[] Quantities) Of(Datasheet nominal)
    {
        Testbench bench = nominal.Testbench;
        AmplifierSetup setup = bench.Setup;
        List<PeriodicQuantity> quantities = [];
        int Add(PeriodicQuantity quantity)
        {
            quantities.Add(quantity);
            return quantities.Count - 1;
        }

        int GainFrom(string source, double frequency, int channel = 0) =>
            Add(PeriodicQuantity.Gain(bench.Output(channel), source, frequency));

        double peak = nominal.Gain!.Frequencies.Zip(nominal.Gain.Values)
            .Where(point => point.First >= setup.Band.Low && point.First <= setup.Band.High)
            .MaxBy(point => point.Second.Magnitude).First;
        int gain = GainFrom(bench.DifferentialSource(), peak);
        List<Observable> figures = [];
        if (setup.Channels[0].Output.Count > 1 && Add(PeriodicQuantity.Mean(bench.Output())) is var mean)
            figures.Add(new(FigureTable.Offset, y => [y[mean].Real / y[gain].Magnitude], IsUnwanted: true));
        if (nominal.ChoppingFrequency is { } clock)
        {
            int ripple = Add(PeriodicQuantity.Harmonic(bench.Output(), (int)Math.Round(clock / nominal.SteadyState.Fundamental)));
            figures.Add(new(FigureTable.Ripple, y => [2 * y[ripple]], IsUnwanted: true));
        }
        figures.Add(new(FigureTable.Gain, y => [y[gain].Magnitude], IsUnwanted: false));
        DeckElement[] supplies = [.. setup.Supplies.Select(name => bench.Wiring[name])];
        int[] currents = [.. supplies.Select(supply => Add(PeriodicQuantity.Mean($"i({supply.Name})")))];
        if (supplies.Length > 0)
        {
            figures.Add(new(
                FigureTable.SupplyCurrent, y => [Supplies.Total(supplies, currents.Select(i => -y[i].Real))], IsUnwanted: false));
        }

        double hum = setup.RejectionFrequency ?? setup.InBand(50);
        int wanted = GainFrom(bench.DifferentialSource(), hum);
        void AddRatio(FigureDefinition figure, (int Unwanted, int Wanted)[] gains)
        {
            if (gains.Length > 0)
                figures.Add(new(figure, y => Array.ConvertAll(gains, of => y[of.Unwanted] / y[of.Wanted]), IsUnwanted: true));
        }

        AddRatio(FigureTable.Cmrr, setup.Channels[0].Input.Count > 1 ? [(GainFrom(bench.CommonModeSource, hum), wanted)] : []);
        // An ideal amplifier may have nothing that couples its supply to its output.
        bool isCoupled = nominal[FigureTable.Psrr].Least < double.PositiveInfinity;
        AddRatio(FigureTable.Psrr, isCoupled ? [.. setup.Supplies.Select(supply => (GainFrom(supply, hum), wanted))] : []);
        int count = setup.Channels.Count is > 1 and <= MostChannelsForCrosstalk ? setup.Channels.Count : 0;
        int[] channels = [.. Enumerable.Range(0, count)];
        double tone = setup.CrosstalkFrequency ?? setup.InBand(100);
        AddRatio(FigureTable.Crosstalk,
        [
            .. from driven in channels
               let own = GainFrom(bench.DifferentialSource(driven), tone, driven)
               from other in channels.Except([driven])
               select (GainFrom(bench.DifferentialSource(driven), tone, other), own),
        ]);
        return ([.. figures], [.. quantities]);
    }
}
