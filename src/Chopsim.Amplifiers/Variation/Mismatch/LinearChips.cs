using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Chopsim.Amplifiers.Variation.Mismatch;

/// <summary>
/// Draws chips from a linear model. Hundreds of sources move only a dozen quantities, so a QR factorisation first replaces
/// them by as few independent ones with the same covariance.
/// </summary>
internal sealed class LinearChips
{
    private readonly Complex[] nominal;
    private readonly Complex[][] modes;

    /// <param name="nominal">The quantities with no mismatch.</param>
    /// <param name="slopes">For each source, what one standard deviation adds to them.</param>
    public LinearChips(Complex[] nominal, Complex[][] slopes)
    {
        (this.nominal, modes) = (nominal, slopes);
        if (slopes.Length <= 2 * nominal.Length)
            return;
        Matrix<double> r = Matrix<double>.Build.Dense(slopes.Length, 2 * nominal.Length,
            (source, column) => column % 2 == 0 ? slopes[source][column / 2].Real : slopes[source][column / 2].Imaginary)
            .QR(QRMethod.Thin).R;
        modes = [.. r.EnumerateRows().Select(row => row.Chunk(2).Select(pair => new Complex(pair[0], pair[1])).ToArray())];
    }

    /// <summary>Each figure's value in each chip. The chips are the same on every call.</summary>
    public double[][] Draw(int count, Observable[] figures)
    {
        double[][] values = [.. figures.Select(_ => new double[count])];
        var random = new Random(1);
        var chip = new Complex[nominal.Length];
        for (int n = 0; n < count && figures.Length > 0; n++)
        {
            nominal.CopyTo(chip, 0);
            foreach (Complex[] mode in modes)
            {
                double draw = Normal.Sample(random, 0, 1);
                for (int i = 0; i < chip.Length; i++)
                    chip[i] += draw * mode[i];
            }
            for (int f = 0; f < figures.Length; f++)
                values[f][n] = figures[f].Value(chip);
        }
        return values;
    }
}
