using System.Numerics;

namespace Chopsim.Amplifiers.Design.Calibrating;

/// <summary>
/// Finds the safe setting of least admittance. Each bank adds a current in proportion to its code, so a plane predicts the
/// admittance of every setting; and more of any bank is never more stable, so one unsafe setting rules out all above it.
/// </summary>
internal sealed class AdmittanceSearch(Rig rig)
{
    private const int Fits = 3, Finalists = 4;

    /// <summary>By sum of the pins' codes: the largest sum of the inner codes that is not yet ruled out; -1 for none.</summary>
    private readonly int[] ceiling = [.. Enumerable.Repeat(2 * rig.LargestCode, 2 * rig.LargestCode + 1)];

    private (Codes At, Complex Value, Complex PerPin, Complex PerInner) plane;
    private double difference;

    public Codes Run()
    {
        List<Codes> safe = [Codes.Zero];
        for (int fit = 0; fit < Fits && (fit == 0 || safe[^1] != plane.At); fit++)
        {
            Fit(safe[^1]);
            safe.Add(BestSafe());
        }
        return Candidates().Take(Finalists).Select(Setting).Union(safe).OrderByDescending(rig.Impedance).First(rig.IsSafe);
    }

    private void Fit(Codes at)
    {
        var (plus, minus) = rig.Admittances(at);
        var (pinPlus, pinMinus) = Slopes(0);
        var (innerPlus, innerMinus) = Slopes(1);
        // Only the pins' banks can balance the two sides: behind the chopper, each bank serves both in turn.
        Complex perCode = (pinPlus + pinMinus) / 2, perInner = (innerPlus + innerMinus) / 2;
        if (Math.Max(perCode.Magnitude, perInner.Magnitude) * rig.LargestCode < 1e-6 * (plus + minus).Magnitude)
            throw new InputException(
                "The banks' codes do not change the input impedance. Check that their loops are switched on.");
        bool pinsMatter = perCode.Magnitude * rig.LargestCode > 1e-6 * (plus + minus).Magnitude;
        difference = at.PinPlus - at.PinMinus - (pinsMatter ? ((plus - minus) / perCode).Real : 0);
        plane = (at, (plus + minus) / 2, pinsMatter ? perCode / 2 : 0, perInner / 2);

        (Complex, Complex) Slopes(int loop)
        {
            var (down, up) = rig.Room(at, loop);
            int by = down > 0 ? -Math.Min(down, 4) : Math.Min(up, 4);
            var (movedPlus, movedMinus) = rig.Admittances(at.Shift(loop, by));
            Complex earlier = 2 * (loop == 0 ? plane.PerPin : plane.PerInner);
            return by == 0 ? (earlier, earlier) : ((movedPlus - plus) / by, (movedMinus - minus) / by);
        }
    }

    private Codes BestSafe()
    {
        while (true)
        {
            var (pins, inner) = Candidates().First();
            if ((pins, inner) == (0, 0) || rig.IsSafe(Setting((pins, inner))))
                return Setting((pins, inner));
            Func<Codes, bool> holds = rig.KeepsMargin(Setting((pins, inner))) ? rig.IsSafe : rig.KeepsMargin;
            // Walk down to a corner of the unsafe region, which rules out the most.
            inner -= Bisection.First(inner, by => holds(Setting((pins, inner - by)))) - 1 ?? inner;
            pins -= Bisection.First(pins, by => holds(Setting((pins - by, inner)))) - 1 ?? pins;
            for (int above = pins; above < ceiling.Length; above++)
                ceiling[above] = Math.Min(ceiling[above], above == 0 ? Math.Max(inner - 1, 0) : inner - 1);
        }
    }

    /// <summary>The best setting that is left for each sum of the pins' codes, the most promising first.</summary>
    private IEnumerable<(int Pins, int Inner)> Candidates()
    {
        int pinsAt = plane.At.PinPlus + plane.At.PinMinus, innerAt = plane.At.InnerPlus + plane.At.InnerMinus;
        return from pins in Enumerable.Range(0, ceiling.Length)
               where ceiling[pins] >= 0
               let line = plane.Value + plane.PerPin * (pins - pinsAt) - plane.PerInner * innerAt
               let inner = plane.PerInner == 0 ? 0 : (int)Math.Round(Math.Clamp(-(line / plane.PerInner).Real, 0, ceiling[pins]))
               orderby (line + plane.PerInner * inner).Magnitude
               select (pins, inner);
    }

    private Codes Setting((int Pins, int Inner) sums) => Codes.FromSums(sums.Pins, sums.Inner, difference, rig.LargestCode);
}
