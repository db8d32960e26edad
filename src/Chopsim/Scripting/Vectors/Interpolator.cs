using System.Numerics;

namespace Chopsim.Scripting.Vectors;

/// <summary>Straight-line interpolation along a rising or falling sweep; the ends are held.</summary>
internal sealed class Interpolator(Vector vector, IReadOnlyList<double> sweep)
{
    private readonly bool rising = sweep[^1] >= sweep[0];
    private int low;

    public static Vector Resample(Vector vector, IReadOnlyList<double> from, IReadOnlyList<double> onto)
    {
        var line = new Interpolator(vector, from);
        return vector.Alike(onto.Count, i => line.At(onto[i]));
    }

    public Complex At(double x)
    {
        // The search widens from the last answer, so points that come in order read a stored sweep only once.
        int last = sweep.Count - 1, high = Math.Min(low + 1, last);
        for (long reach = 1; low > 0 && !IsBefore(low); reach *= 2)
            (low, high) = ((int)Math.Max(0, low - reach), low);
        for (long reach = 1; high < last && IsBefore(high); reach *= 2)
            (low, high) = (high, (int)Math.Min(last, high + reach));
        while (high - low > 1)
        {
            int middle = low + (high - low) / 2;
            (low, high) = IsBefore(middle) ? (middle, high) : (low, middle);
        }
        double fraction = sweep[high] == sweep[low] ? 0 : Math.Clamp((x - sweep[low]) / (sweep[high] - sweep[low]), 0, 1);
        return fraction == 1 ? vector[high] : fraction == 0 ? vector[low] : vector[low] + fraction * (vector[high] - vector[low]);

        bool IsBefore(int point) => sweep[point] <= x == rising;
    }
}
