namespace Chopsim.Amplifiers.Bench.Methods;

/// <summary>Raises a disturbance until the gain has dropped 1 dB, in as few simulations as it can.</summary>
internal static class ToleranceSearch
{
    public const double DropDb = 1;

    /// <summary>The level at which the drop is reached, and its error; null where the gain holds up to the limit.</summary>
    /// <param name="drop">The loss of gain at a level, dB; infinite where the amplifier fails outright.</param>
    /// <param name="levels">Rising levels to try first. The last is the limit.</param>
    /// <param name="resolution">The relative error allowed in the answer.</param>
    /// <param name="gainError">The relative error in each gain that is measured.</param>
    public static (double Level, double Error)? Find(
        Func<double, double> drop, IEnumerable<double> levels, double resolution, double gainError)
    {
        const double Negligible = 1e-6;
        Trial good = default, bad = default;
        foreach (double level in levels.TakeWhile(_ => bad.Level == 0))
            Try(level);
        if (bad.Level == 0)
            return null;
        for (double divisor = 2; good.Level == 0; divisor *= 2)
        {
            if (bad.Level < Negligible)
                return (0, bad.Level);
            Try(bad.Level / divisor);
        }

        while (bad.Level > good.Level * (1 + resolution))
        {
            Trial latest = Try(Between(Math.Clamp(Fraction(), 0.15, 0.85)));
            // A drop that grows at least as the square of the level puts the answer within half of the miss.
            if (Math.Abs(Math.Log(latest.Drop / DropDb)) / 2 is var miss && miss < resolution)
                return Answer(miss);
        }
        return Answer(1);

        (double, double) Answer(double miss)
        {
            double level = Between(Fraction());
            double sought = Math.Min(miss * level, Math.Max(bad.Level - level, level - good.Level));
            return (level, sought + level * Precision.ErrorDb(gainError) / DropDb);
        }

        double Between(double fraction) => good.Level * Math.Pow(bad.Level / good.Level, fraction);

        // Where a power law through both ends gives the drop. Before an abrupt limit the ends tell nothing.
        double Fraction() => good.Drop > 0.01 * DropDb && double.IsFinite(bad.Drop)
            ? Math.Log(DropDb / good.Drop) / Math.Log(bad.Drop / good.Drop)
            : 0.5;

        Trial Try(double level)
        {
            var trial = new Trial(level, drop(level));
            return trial.Drop < DropDb ? good = trial : bad = trial;
        }
    }

    private readonly record struct Trial(double Level, double Drop);
}
