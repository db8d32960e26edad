namespace Chopsim.Devices.Bsim4;

/// <summary>The rounded constants that are part of BSIM4's definition: cards were fitted with them.</summary>
internal static class Constants
{
    public const double VacuumPermittivity = 8.85418e-12;
    public const double SiliconPermittivity = 1.03594e-10;
    public const double ElectronCharge = 1.60219e-19;
    public const double VoltsPerKelvin = 8.617087e-5;

    /// <summary>Silicon's band gap, V.</summary>
    public static double BandGap(double kelvin) => 1.16 - 7.02e-4 * kelvin * kelvin / (kelvin + 1108);
}
