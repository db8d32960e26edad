namespace Chopsim;

/// <summary>Physical constants, in SI units.</summary>
public static class Physics
{
    /// <summary>Boltzmann's constant, J/K.</summary>
    public const double Boltzmann = 1.380649e-23;

    /// <summary>The elementary charge, C.</summary>
    public const double ElementaryCharge = 1.602176634e-19;

    /// <summary>0 °C in kelvin.</summary>
    public const double ZeroCelsius = 273.15;
}
