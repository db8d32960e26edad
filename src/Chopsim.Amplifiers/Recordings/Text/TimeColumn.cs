using System.Globalization;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Recordings.Text;

/// <summary>
/// Finds the sampling step in a time column that may be rounded, even to less than a step, and may have gaps. It keeps a
/// histogram of the steps and a thinned copy of the times, so memory is bounded. Everything is in the column's own unit.
/// </summary>
internal sealed class TimeColumn
{
    private const int MostMarks = 4096;
    private const double BinsPerE = 100;

    private readonly Dictionary<int, (long Count, double Sum)> steps = [];
    private readonly List<(long Row, double Time)> marks = [];
    private long rows, stride = 1;
    private double last, widest, narrowest = double.PositiveInfinity;
    private int place = int.MaxValue, digits;
    private SourceLocation narrowestAt;
    private double usualStep;
    private bool steady;

    /// <summary>Why the times are no even grid, if they are not.</summary>
    public string? Fault { get; private set; }

    public SourceLocation? FaultAt { get; private set; }

    /// <summary>Whether some step is long enough that a second pass must look for gaps.</summary>
    public bool MayHaveGaps => Fault is null ? widest > 1.5 * usualStep : narrowest >= 0 && widest > 3 * usualStep;

    private double Largest => Math.Max(Math.Abs(marks[0].Time), Math.Abs(last));

    public void Add(double time, (int Place, int Digits) precision, SourceLocation location)
    {
        // Trailing zeros are often left off, so the most precise cell speaks for the column.
        if (time != 0)
            (place, digits) = (Math.Min(place, precision.Place), Math.Max(digits, precision.Digits));
        if (rows > 0)
        {
            double step = time - last;
            int bin = step > 0 ? (int)Math.Round(Math.Log(step) * BinsPerE) : int.MinValue;
            var (count, sum) = steps.GetValueOrDefault(bin);
            steps[bin] = (count + 1, sum + step);
            widest = Math.Max(widest, step);
            if (step < narrowest)
                (narrowest, narrowestAt) = (step, location);
        }
        if (rows % stride == 0)
            marks.Add((rows, time));
        if (marks.Count > MostMarks)
        {
            stride *= 2;
            marks.RemoveAll(mark => mark.Row % stride != 0);
        }
        (last, rows) = (time, rows + 1);
    }

    /// <summary>After the last row: decides what a usual step is.</summary>
    public void Classify()
    {
        usualStep = double.PositiveInfinity;
        if (narrowest < 0)
            (Fault, FaultAt) = ("time runs backwards here", narrowestAt);
        else if (widest == 0)
            Fault = "the time never advances";
        if (Fault is not null)
            return;

        var bins = steps.OrderBy(bin => bin.Key).Select(bin => (bin.Value.Count, Step: bin.Value.Sum / bin.Value.Count)).ToList();
        double Quantile(double share)
        {
            long below = 0;
            return bins.First(bin => (below += bin.Count) >= share * (rows - 1)).Step;
        }
        (double Share, double Mean) Between(double low, double high)
        {
            var inside = bins.Where(bin => bin.Step >= low && bin.Step <= high).ToList();
            double count = inside.Sum(bin => bin.Count);
            return (count / (rows - 1), inside.Sum(bin => bin.Count * bin.Step) / count);
        }

        double median = Quantile(0.5), resolution = Resolution(Largest);
        bool coarse = resolution > median / 4;
        var near = Between(0.6 * median, 1.4 * median);
        // Where one unit of the last digit is about a step, a long step may be rounding. Only a rare one is a lost row.
        steady = narrowest > 0.5 * median && near.Share >= (coarse ? 0.95 : 0.6);
        usualStep = steady ? near.Mean : Between(0, 1.5 * median + 1.01 * resolution).Mean;
        if (!steady && !(coarse && usualStep > 0))
        {
            usualStep = Quantile(0.99);
            (Fault, FaultAt) = (narrowest == 0 ? "the time stands still here" : "the times are not evenly spaced", narrowestAt);
        }
    }

    public bool IsGap(double before, double after)
    {
        double rounding = steady ? 0 : Resolution(Math.Max(Math.Abs(before), Math.Abs(after)));
        return after - before > (Fault is null ? 1.5 * usualStep + rounding : 3 * usualStep);
    }

    /// <summary>
    /// The step that fits the runs between the gaps, and its relative uncertainty. It can set <see cref="Fault"/>.
    /// </summary>
    public (double Step, double Uncertainty) Fit(List<(long Row, double Before, double After)> gaps)
    {
        // Least squares, with one slope and a level for each run.
        long[] starts = [.. gaps.Select(gap => gap.Row)];
        int RunOf(long row) => Array.BinarySearch(starts, row) is var at && at >= 0 ? at + 1 : ~at;
        List<(double Row, double Time)> centred = [];
        foreach (var run in marks.GroupBy(mark => RunOf(mark.Row)))
        {
            double origin = run.First().Time, row = run.Average(mark => mark.Row), time = run.Average(mark => mark.Time - origin);
            centred.AddRange(run.Select(mark => (mark.Row - row, mark.Time - origin - time)));
        }
        double reach = centred.Max(mark => mark.Row);
        if (reach == 0)
            return (usualStep, 1e-13);
        double step = centred.Sum(mark => mark.Row * mark.Time) / centred.Sum(mark => mark.Row * mark.Row);
        double scatter = centred.Max(mark => Math.Abs(mark.Time - mark.Row * step));
        if (scatter > 0.75 * step + Resolution(Largest))
            Fault ??= $"the times stray from an even grid by up to {scatter / step:G3} samples";
        return (step, (0.75 * scatter + 4e-16 * Largest) / (reach * step) + 1e-13);
    }

    /// <summary>The rate that, as a rate or as a period, has the fewest digits within a relative tolerance.</summary>
    public static double Simplest(double rate, double tolerance)
    {
        for (int length = 1; length < 15; length++)
        {
            double Short(double value, int figures) =>
                double.Parse(value.ToString($"E{figures - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            double asRate = Short(rate, length), asPeriod = Short(1 / Short(1 / rate, length), 15);
            if (Math.Abs(asRate / rate - 1) <= tolerance)
                return asRate;
            if (Math.Abs(asPeriod / rate - 1) <= tolerance)
                return asPeriod;
        }
        return rate;
    }

    // A column has a fixed number of decimals, or a fixed number of significant digits.
    private double Resolution(double magnitude) =>
        Math.Pow(10, Math.Max(place, magnitude > 0 ? Math.Floor(Math.Log10(magnitude)) + 1 - digits : place));
}
