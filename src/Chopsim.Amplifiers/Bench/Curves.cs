namespace Chopsim.Amplifiers.Bench;

/// <summary>What one channel's measurements leave beside their figures.</summary>
/// <param name="dense">Whether the curves are for plotting. If not, they hold only the points that the figures needed.</param>
internal sealed class Curves(bool dense)
{
    public bool AreDense => dense;

    /// <summary>Where to sweep for a plot; null unless the curves are dense.</summary>
    public IReadOnlyList<double>? Frequencies { get; set; }

    public IReadOnlyList<SupplyDraw> Supplies { get; set; } = [];

    public FrequencyResponse? Gain { get; set; }

    public FrequencyResponse? InputImpedance { get; set; }

    public NoiseBudget? Noise { get; set; }

    public Dictionary<string, FrequencyResponse> LoopGains { get; } = [];
}
