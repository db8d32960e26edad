using System.Numerics;

namespace Chopsim.Analyses.Periodic.Stability;

/// <summary>
/// A loop's margins and Nyquist verdict, from a sweep of its own, so that they do not depend on the range a user plots.
/// </summary>
internal sealed class LoopMargins
{
    private const double PointsPerDecade = 3, LargestTurn = Math.PI / 5, BracketWidth = 1.02;
    private const int MostRounds = 14, MostPoints = 600;

    private readonly SortedList<double, Complex> curve = [];

    public LoopMargins(Func<IReadOnlyList<double>, Complex[]> measure, double fundamental, double lowest)
    {
        void Add(IEnumerable<double> frequencies)
        {
            double[] fresh = [.. frequencies];
            foreach (var (frequency, gain) in fresh.Zip(measure(fresh)).Where(point => Complex.IsFinite(point.Second)))
                curve[frequency] = gain;
        }

        // Starting from an odd fraction of the clock keeps the points off its harmonics.
        double top = 0.487 * fundamental;
        Add(Ladder(top, -1, (int)(PointsPerDecade * Math.Log10(top / Math.Min(lowest, 1e-8 * fundamental))) + 2).Append(top));
        for (; curve.Count > 0 && top < 1e8 * fundamental && curve.Values[^1].Magnitude > 0.02 && !IsFlat(); top = curve.Keys[^1])
            Add(Ladder(top, 1, 4));
        for (int round = 0; round < MostRounds && curve.Count < MostPoints; round++)
        {
            double[] middles = [.. Segments().Where(NeedsDetail).Select(segment => Math.Sqrt(segment.Low * segment.High))];
            if (middles.Length == 0)
                break;
            Add(middles);
        }
        FindMargins();
        IsStable = Encirclements() <= 0;
    }

    public double? PhaseMargin { get; private set; }

    public double? GainMargin { get; private set; }

    public double? UnityGainFrequency { get; private set; }

    /// <summary>Nyquist's criterion, for a loop that is stable when open.</summary>
    public bool IsStable { get; }

    private static IEnumerable<double> Ladder(double from, int direction, int count) =>
        Enumerable.Range(1, count).Select(i => from * Math.Pow(10, direction * i / PointsPerDecade));

    private bool IsFlat() =>
        curve.Count > 4 && curve.Values[^1].Magnitude < 1 && (curve.Values[^1] / curve.Values[^4] - 1).Magnitude < 1e-3;

    private IEnumerable<Segment> Segments() =>
        Enumerable.Range(1, Math.Max(0, curve.Count - 1))
            .Select(i => new Segment(curve.Keys[i - 1], curve.Keys[i], curve.Values[i - 1], curve.Values[i]));

    private static bool NeedsDetail(Segment segment) => segment.Turn is > LargestTurn or < -LargestTurn
        || (segment.High > BracketWidth * segment.Low && (segment.CrossesUnity || segment.CrossesHalfTurn));

    private void FindMargins()
    {
        foreach (Segment segment in Segments())
        {
            Complex start = Complex.Log(-segment.From), change = Complex.Log(segment.To / segment.From);
            if (segment.CrossesUnity)
            {
                double fraction = -start.Real / change.Real;
                // Where the gain rises through one, it is a lead, not a lag, that would bring the loop to -1.
                double radians = Math.IEEERemainder(start.Imaginary + fraction * change.Imaginary, 2 * Math.PI);
                double margin = radians * 180 / Math.PI * -Math.Sign(change.Real);
                if (!(Math.Abs(PhaseMargin ?? 360) <= Math.Abs(margin)))
                    (PhaseMargin, UnityGainFrequency) = (margin, segment.Low * Math.Pow(segment.High / segment.Low, fraction));
            }
            if (segment.CrossesHalfTurn)
                NoteGainMargin(start.Real - start.Imaginary / change.Imaginary * change.Real);
        }
        // Positive feedback at DC is on the negative axis from the start.
        if (curve.Count > 0 && Math.Abs((-curve.Values[0]).Phase) < 0.02 && curve.Values[0].Magnitude is > 1e-6 and < 1e6)
            NoteGainMargin(Math.Log(curve.Values[0].Magnitude));
    }

    private void NoteGainMargin(double logGain)
    {
        double margin = -20 * logGain / Math.Log(10);
        if (!(Math.Abs(GainMargin ?? double.MaxValue) <= Math.Abs(margin)))
            GainMargin = margin;
    }

    // Each unstable pole turns 1 + T back by half a turn between zero and infinity; each integrator gives a quarter turn forward.
    private int Encirclements()
    {
        if (curve.Count < 2)
            return 0;
        Segment first = Segments().First();
        double integrators =
            Math.Round(-Math.Log(((1 + first.To) / (1 + first.From)).Magnitude) / Math.Log(first.High / first.Low));
        double totalTurn = Segments().Sum(segment => segment.Turn);
        return (int)Math.Round((integrators * Math.PI / 2 + (1 + curve.Values[^1]).Phase - totalTurn) / Math.PI);
    }

    private readonly record struct Segment(double Low, double High, Complex From, Complex To)
    {
        public double Turn => ((1 + To) / (1 + From)).Phase;

        public bool CrossesUnity => From.Magnitude > 1 != To.Magnitude > 1;

        public bool CrossesHalfTurn =>
            From.Imaginary > 0 != To.Imaginary > 0 && From.Real < 0 && To.Real < 0 && From.Magnitude is > 1e-6 and < 1e9;
    }
}
