namespace Chopsim.Amplifiers.Design.Calibrating;

/// <summary>Searches over whole numbers that ask as few questions as they can, since each is a simulation.</summary>
internal static class Bisection
{
    /// <summary>
    /// The first number from 1 to the last that satisfies a condition which then stays true; null if none does.
    /// </summary>
    public static int? First(int last, Func<int, bool> condition)
    {
        int below = 0, above = 1;
        for (; below < last && !condition(above); above = Math.Min(4 * above, last))
            below = above;
        if (below >= last)
            return null;
        while (above - below > 1)
        {
            int middle = (below + above) / 2;
            (below, above) = condition(middle) ? (below, middle) : (middle, above);
        }
        return above;
    }

    /// <summary>
    /// Where, from 0 to the last, a function that rises and then falls is largest. It may fall to minus infinity.
    /// </summary>
    public static int Peak(int last, Func<int, double> height) => First(last, at => !(height(at) > height(at - 1))) - 1 ?? last;
}
