using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Bench.Methods;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>CMRR and PSRR of the circuit as drawn.</summary>
internal sealed class Rejection : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Cmrr, FigureTable.Psrr];

    public override bool MayFail => true;

    [ModuleInitializer]
    internal static void Register() => Register<Rejection>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        session.Report("rejection");
        var ratios = new RejectionRatios(session, (session.Specimen.Driven, session.Orbit), "")
        {
            // In transistors a further steady state is slow, and a nominal circuit is most likely symmetric.
            MayRefine = session.IsSample || session.IsResolving || session.Groups.HasFlag(FigureGroups.Mismatch)
                || !session.Bench.Wiring.HasTransistors,
            MayBeSymmetric = !session.IsSample,
        };
        yield return (FigureTable.Cmrr, ratios.CommonMode());
        yield return (FigureTable.Psrr, ratios.Supplies());
    }
}
