using System.Numerics;
using System.Runtime.Intrinsics;
using Chopsim.Analyses.Static;
using Chopsim.Numerics;

namespace Chopsim.Tests.Numerics;

public class SparseLuTests
{
    [Fact]
    public void Refactoring_recovers_known_solutions_as_the_values_change_wildly()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 40; trial++)
        {
            // A permuted diagonal keeps the matrix regular, though most of the true diagonal is empty.
            int size = random.Next(2, 40);
            int[] strong = [.. Enumerable.Range(1, size - 1)];
            random.Shuffle(strong);
            (int Row, int Column)[] slots = [(0, 0), .. strong.Select((column, i) => (i + 1, column))
                .Union(Enumerable.Range(0, 3 * size).Select(_ => (random.Next(1, size), random.Next(1, size))))];
            var factoriser = new Factoriser(new SparsePattern(size, slots));
            var factors = new SparseLu<ComplexEntry>();
            for (int round = 0; round < 4; round++)
            {
                double[] rowScale = [.. Enumerable.Range(0, size).Select(_ => Math.Pow(10, -15 * random.NextDouble()))];
                double[] Values() => [.. slots.Select((slot, i) =>
                    i == 0 ? 0 : rowScale[slot.Row] * (i < size ? 20 : Math.Pow(10, -9 * random.NextDouble())))];
                var matrix = new Admittances(Values(), Values(), 1);
                Complex[] x = [0, .. strong.Select(_ => new Complex(random.NextDouble(), 1))];
                ComplexEntry[] product = new ComplexEntry[size], transposed = new ComplexEntry[size];
                ComplexEntry[] solved = new ComplexEntry[size];
                foreach (var (slot, (row, column)) in slots.Index())
                {
                    product[row] = new(product[row].Value + matrix[slot].Value * x[column]);
                    transposed[column] = new(transposed[column].Value + matrix[slot].Value * x[row] / rowScale[row]);
                }

                Assert.True(factoriser.TryFactor(factors, matrix));
                factors.Solve<ComplexEntry>(product, solved);
                Assert.All(x.Index(), each => Near.Equal(each.Item, solved[each.Index].Value, 1e-8));
                factors.SolveTransposed<ComplexEntry>(transposed, solved);
                Assert.All(x.Index(), each => Near.Equal(each.Item / rowScale[each.Index], solved[each.Index].Value, 1e-8));
            }
        }
    }

    [Fact]
    public void A_singular_matrix_names_an_unknown_that_it_leaves_open()
    {
        var factoriser = new Factoriser(new SparsePattern(4, [(0, 0), (1, 1), (2, 2), (2, 3), (3, 2), (3, 3)]));
        var admittances = new Admittances([0, 1, 0.3, -0.3, -0.3, 0.3], new double[6], 0);
        Assert.False(factoriser.TryFactor(new SparseLu<ComplexEntry>(), admittances));
        Assert.InRange(factoriser.Undetermined, 2, 3);
    }

    [Fact]
    public void The_integration_coefficients_are_exact_for_polynomials()
    {
        Vector256<double> s = Radau.Positions, cube = s * s * s;
        var slopes = new Block(Radau.SlopeFromFirst, Radau.SlopeFromSecond, Radau.SlopeFromThird);
        Near.Equal(0, Vector256.Sum(Vector256.Abs(slopes.Times(cube[0], cube[1], cube[2]) - 3 * s * s)), 0, 1e-14);
        Near.Equal(0.2, Vector256.Dot(Radau.Weights, cube * s), 1e-15);
        foreach (double angle in new[] { 0, 0.49, 0.51, -40 })
        {
            var (first, second, third) = Radau.Oscillatory(angle);
            Complex expected = MathNet.Numerics.Integration.GaussLegendreRule.ContourIntegrate(
                t => t * t * Complex.FromPolarCoordinates(1, angle * t), 0, 1, 64);
            Near.Equal(expected, first * s[0] * s[0] + second * s[1] * s[1] + third, 1e-12);
        }
    }
}
