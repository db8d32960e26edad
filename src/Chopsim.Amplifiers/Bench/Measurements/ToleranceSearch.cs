namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>Raises a disturbance until the gain has dropped 1 dB.</summary>
internal static class ToleranceSearch
{
    public const double DropDb = 1;

    /// <summary>The level at which the drop is reached; null where the gain holds up to the limit.</summary>
    /// <param name="drop">The loss of gain at a level, dB; infinite where the amplifier fails outright.</param>
    /// <param name="levels">Rising levels to try first. The last is the limit.</param>
    /// <param name="resolution">The relative width to which the answer is bracketed.</param>
    public static double? Find(Func<double, double> drop, IEnumerable<double> levels, double resolution)
    {
        const double Negligible = 1e-6;
        (double Level, double Drop) good = (0, 0), bad = (0, 0);
        foreach (double level in levels)
        {
            if (!Try(level))
                break;
        }
        if (bad.Level == 0)
            return null;
        while (bad.Level - good.Level > resolution * bad.Level && bad.Level > Negligible)
            Try(good.Level == 0 ? bad.Level / 3 : Math.Sqrt(good.Level * bad.Level));
        return good.Level + (bad.Level - good.Level) * (DropDb - good.Drop) / (bad.Drop - good.Drop);

        bool Try(double level)
        {
            double loss = drop(level);
            if (loss < DropDb)
                good = (level, loss);
            else
                bad = (level, double.IsNaN(loss) ? double.PositiveInfinity : loss);
            return loss < DropDb;
        }
    }
}
