using System.Runtime.CompilerServices;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench.Measurements;

/// <summary>NEF and PEF: NEF² = v² 2I / (π V_T 4kT BW), and PEF has the power in place of the current.</summary>
internal sealed class Efficiency : Measurement
{
    public override IReadOnlyList<FigureDefinition> Provides => [FigureTable.Nef, FigureTable.Pef];

    public override IReadOnlyList<FigureDefinition> Needs => [FigureTable.Noise, FigureTable.SupplyCurrent, FigureTable.Power];

    [ModuleInitializer]
    internal static void Register() => Register<Efficiency>();

    public override IEnumerable<(FigureDefinition, Reading)> Measure(Session session)
    {
        Reading noise = Needed(session, FigureTable.Noise);
        Reading current = Needed(session, FigureTable.SupplyCurrent), power = Needed(session, FigureTable.Power);
        if (current.Value is not (> 1e-15 and double amperes) || power.Value is not (> 0 and double watts))
            return Each(Reading.NotApplicable("the supplies deliver no power"));

        var (volts, channels, (low, high)) = (noise.Value!.Value, session.Setup.Channels.Count, session.Setup.Band);
        double kT = Physics.Boltzmann * (session.Specimen.Driven.Temperature + Physics.ZeroCelsius);
        double perAmpere = 2 * volts * volts / (Math.PI * (kT / Physics.ElementaryCharge) * 4 * kT * (high - low)) / channels;
        double nef = Math.Sqrt(perAmpere * amperes), pef = perAmpere * watts;
        string condition = channels > 1 ? $"on 1/{channels} of the supply" : "";
        return
        [
            (FigureTable.Nef, Reading.Of(nef, nef * (Relative(noise) + Relative(current) / 2), condition)),
            (FigureTable.Pef, Reading.Of(pef, pef * (2 * Relative(noise) + Relative(power)), condition)),
        ];

        static double Relative(Reading reading) => reading.Error!.Value / reading.Value!.Value;
    }
}
