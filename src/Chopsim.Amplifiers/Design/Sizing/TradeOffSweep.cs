using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design.Flows;
using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Design.Sizing;

/// <summary>Simulates designs along each of a flow's directions, from a quarter to four times the chosen value.</summary>
internal static class TradeOffSweep
{
    private static readonly double[] Factors = [0.25, 0.5, 0.7071, 1, 1.4142, 2, 4];

    public static List<TradeOff> Run(Evaluator evaluator, Trial design) => [.. evaluator.Flow.Directions.Select(direction =>
    {
        evaluator.Report($"varying {direction.Name}");
        IReadOnlyList<Variable> variables = evaluator.Flow.Variables;
        var (leader, first) = variables.Index().First(variable => variable.Item.Name == direction.Variables[0]);
        double[][] points =
        [
            .. Factors.Select(factor => Math.Clamp(design.Point[leader] + Math.Log(factor), first.Low,
            first.High) - design.Point[leader])
                .Distinct().Select(step => design.Point.Select((value, j) =>
                    direction.Variables.Contains(variables[j].Name) ? value + step : value).ToArray()),
        ];
        Datasheet?[] sheets = evaluator.Survey(points, FigureGroups.Noise | FigureGroups.Impedance, design);
        return new TradeOff(direction.Name,
        [
            .. from pair in points.Zip(sheets)
               let sheet = pair.Second
               where sheet is { IsStable: true }
               select (first.Value(pair.First[leader]), sheet[FigureTable.Noise].Value ?? double.NaN,
                   sheet[FigureTable.Power].Value ?? double.NaN, sheet[FigureTable.InputImpedance].Value ?? double.NaN),
        ]);
    })];
}
