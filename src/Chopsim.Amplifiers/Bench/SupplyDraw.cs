namespace Chopsim.Amplifiers.Bench;

/// <summary>What one supply delivers, averaged over the steady state.</summary>
/// <param name="Name">The voltage source.</param>
/// <param name="Voltage">V.</param>
/// <param name="Current">Out of its positive terminal, A.</param>
public sealed record SupplyDraw(string Name, double Voltage, double Current)
{
    /// <summary>W.</summary>
    public double Power => Voltage * Current;
}
