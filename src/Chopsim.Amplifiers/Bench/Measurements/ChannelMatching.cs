using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;
using Chopsim.Results;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Crosstalk and gain mismatch, each the worst over all channels.</summary>
internal sealed class ChannelMatching : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Crosstalk, FigureTable.GainMismatch];

    [ModuleInitializer]
    internal static void Register() => Register<ChannelMatching>();

    public override IEnumerable<(FigureDefinition, Reading)> Foregone(Session session)
    {
        const string OneChannel = "the amplifier has one channel";
        return session.Setup.Channels.Count > 1 ? [] :
        [
            (FigureTable.Crosstalk, Reading.Exactly(double.NegativeInfinity, OneChannel)),
            (FigureTable.GainMismatch, Reading.Exactly(0, OneChannel)),
        ];
    }

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("crosstalk");
        var (bench, precision) = (session.Bench, session.Precision);
        int[] channels = [.. Enumerable.Range(0, bench.Setup.Channels.Count)];
        double frequency = bench.Setup.CrosstalkFrequency ?? bench.Setup.InBand(100);
        AnalysisResult[] driven = [.. channels.Select(from => session.Orbit.Ac([frequency], bench.DifferentialSource(from)))];
        string condition = $"at {Brief(frequency, "Hz")}";

        var (source, victim) = channels.SelectMany(from => channels.Where(to => to != from), (from, to) => (from, to))
            .MaxBy(pair => Gain(pair.from, pair.to) / Gain(pair.from, pair.from));
        double crosstalk = Precision.Decibels(Gain(source, victim) / Gain(source, source)), floor = precision.CrosstalkDb;
        // The leak is what is left where the clocks' products cancel, so its error does not shrink with it.
        double error = Precision.ErrorDb(Math.Pow(10, (floor - crosstalk) / 20) + precision.Gain + precision.Waveform);
        yield return (FigureTable.Crosstalk, crosstalk > floor
            ? Reading.Of(crosstalk, error, $"{condition}, channel {source + 1} into {victim + 1}")
            : Reading.Below(floor, $"none above {floor} dB") with { Unresolved = crosstalk });

        double[] gains = [.. channels.Select(channel => Gain(channel, channel))];
        double spread = (gains.Max() - gains.Min()) / gains.Average();
        yield return (FigureTable.GainMismatch, Reading.Of(spread < Precision.EqualGains ? 0 : spread,
            2 * precision.Gain + (spread < Precision.EqualGains ? spread : 0), condition));

        double Gain(int from, int to) => driven[from][bench.Output(to)][0].Magnitude;
    }
}
