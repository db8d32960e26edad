using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;
using Chopsim.Analyses;
using Chopsim.Netlists;
using static Chopsim.Results.Engineering;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The differential DC input, of either sign, at which the small-signal gain has dropped 1 dB.</summary>
internal sealed class OffsetTolerance : Measurement
{
    private const double Resolution = 0.01;

    private static readonly double[] Levels = [0.04, 0.08, 0.16, 0.4, 1];

    private double frequency, gain;

    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.ElectrodeOffset];

    public override bool RunsApart => true;

    [ModuleInitializer]
    internal static void Register() => Register<OffsetTolerance>();

    public override void Prepare(Session session) => gain = session.Gain.Magnitude(frequency = session.Gain.TestTone);

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("electrode-offset tolerance");
        double resolution = Resolution * session.Specimen.Fineness;
        Reading? positive = Search(+1, Levels);
        // A symmetric amplifier fails at the same offset either way, which one steady state just short of it confirms.
        double confirmed = positive?.Value * (1 - resolution) ?? Levels[^1];
        return Each(Search(-1, [confirmed]) ?? (positive is { Value: { } offset, Error: { } error }
            ? Reading.Of(offset, Math.Max(error, offset - confirmed), positive.Note)
            : Reading.Above(Levels[^1], $"the gain holds up to ±{Brief(Levels[^1], "V")}")));

        Reading? Search(int sign, double[] levels)
        {
            var path = new Continuation(session, frequency, gain, sign, resolution);
            return ToleranceSearch.Find(path.Drop, levels, resolution, session.Precision.Gain) is var (level, miss)
                ? Reading.Of(level, miss, path.Breakdown <= level * (1 + resolution)
                    ? "either sign; beyond it no stable steady state was found"
                    : $"either sign, for 1 dB less gain at {Brief(frequency, "Hz")}")
                : null;
        }
    }

    /// <summary>The steady states along rising offsets of one sign.</summary>
    private sealed class Continuation(Session session, double frequency, double gain, int sign, double resolution)
    {
        private readonly List<(double Offset, SteadyState Orbit)> solved = [(0, session.Orbit)];

        /// <summary>The lowest offset known to have no stable steady state.</summary>
        public double Breakdown { get; private set; } = double.PositiveInfinity;

        // The steady state is followed up from the nearest smaller offset, in steps that halve where they fail.
        public double Drop(double offset)
        {
            for (double tried = offset; offset < Breakdown;)
            {
                var below = solved.Where(point => point.Offset <= tried).MaxBy(point => point.Offset);
                SteadyState? orbit = Near(below.Orbit, tried);
                if (orbit is null && tried - below.Offset > resolution / 2 * Math.Max(tried, Levels[0] / 100))
                {
                    tried = (below.Offset + tried) / 2;
                    continue;
                }
                if (orbit is not { IsStable: true })
                {
                    Breakdown = tried;
                    break;
                }
                solved.Add((tried, orbit));
                double drop = Precision.Decibels(gain / session.GainOf(orbit, frequency));
                if (tried == offset)
                    return drop;
                if (drop >= ToleranceSearch.DropDb)
                    break;
                tried = Math.Min(offset, (2 * tried - below.Offset) * (1 + 1e-9));
            }
            return double.PositiveInfinity;
        }

        private SteadyState? Near(SteadyState orbit, double offset)
        {
            Deck driven = session.Specimen.Driven.WithValue(session.Input, sign * offset);
            try
            {
                return new Simulator(driven, session.Bench.Simulation).SteadyStateNear(orbit, orbit.Fundamental);
            }
            catch (ConvergenceException)
            {
                return null;
            }
        }
    }
}
