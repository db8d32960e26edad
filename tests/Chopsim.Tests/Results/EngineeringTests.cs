using Chopsim.Results;

namespace Chopsim.Tests.Results;

public class EngineeringTests
{
    [Theory]
    [InlineData(1.234e-5, "V", 3, "12.3 µV")]
    [InlineData(-0.0047, "A", 3, "-4.70 mA")]
    [InlineData(999.96, "Hz", 3, "1.00 kHz")]
    [InlineData(742e12, "Ω", 3, "742 TΩ")]
    [InlineData(470, "Ω", 1, "500 Ω")]
    [InlineData(1, "", 5, "1.0000")]
    [InlineData(1e-18, "F", 2, "1.0 aF")]
    [InlineData(9.3e-23, "V", 2, "9.3e-23 V")]
    [InlineData(-0.0, "V", 3, "0 V")]
    [InlineData(double.PositiveInfinity, "Ω", 3, "∞ Ω")]
    [InlineData(double.NaN, "V", 3, "n/a")]
    public void A_value_gets_its_prefix(double value, string unit, int digits, string expected) =>
        Assert.Equal(expected, Engineering.Format(value, unit, digits));
}
