using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>The area of the capacitors on the chip, where no others are named.</summary>
internal sealed class CapacitorArea : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.CapacitorArea];

    public override IReadOnlyList<FigureDefinition> Needs => [];

    public override bool NeedsStability => false;

    [ModuleInitializer]
    internal static void Register() => Register<CapacitorArea>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session) =>
        Each(new ChipArea(session.Specimen).Capacitors([], AreaEstimate.CapacitorDensity));
}
