using System.Runtime.Intrinsics;
using Chopsim.Numerics.Duals;

namespace Chopsim.Tests.Models;

public class VectorFunctionTests
{
    [Fact]
    public void Exp_and_log_match_the_scalar_library()
    {
        var random = new Random(3);
        for (int i = 0; i < 5000; i++)
        {
            double x = (i % 2 == 0 ? 300 : 1) * (2 * random.NextDouble() - 1), power = Math.Exp(x);
            Near.Equal(power, Real4Math.Exp(Vector256.Create(x))[i % 4], 1e-15);
            Near.Equal(Math.Log(power), Real4Math.Log(Vector256.Create(power))[i % 4], 1e-15);
        }
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1.2345e-15)]
    [InlineData(-3.3e-7)]
    public void Log_of_one_plus_a_small_number_keeps_its_digits(double x) =>
        Near.Equal(x - x * x / 2 + x * x * x / 3, Real4Math.LogOnePlus(Vector256.Create(x))[0], 1e-15);
}
