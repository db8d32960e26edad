using Chopsim.Circuits;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Analyses.Static;

/// <summary>Sweeps the operating point over sources, resistors or temperature, starting each point from the one before.</summary>
internal sealed class DcSweeper(Deck deck, SimulationContext context)
{
    private const string Temperature = "temp";
    private const int GminChecks = 12;

    public AnalysisResult Run(DcSweep inner, DcSweep? outer)
    {
        DcSweep[] sweeps = outer is null ? [inner] : [inner, outer];
        string[] names = [.. sweeps.Select(sweep => CheckedName(sweep.Name))];
        Signal[] signals = context.Signals.Reported;
        int count = inner.Values.Count * (outer?.Values.Count ?? 1);
        ResultLimit.Check((long)count * signals.Length, "Sweep fewer points.");
        double[] swept = new double[count];
        double[][] values = [.. signals.Select(_ => new double[count])];

        SimulationContext current = context;
        var solver = new OperatingPointSolver(current);
        double[] previous = [double.NaN, double.NaN];
        CircuitState? guess = null;
        var failures = new List<(string Where, Exception Cause)>();
        for (int index = 0; index < count; index++)
        {
            double[] setting = [inner.Values[index % inner.Values.Count], outer?.Values[index / inner.Values.Count] ?? 0];
            if (names.Where((name, i) => !IsSource(name) && setting[i] != previous[i]).Any())
            {
                SimulationContext rebuilt = Rebuilt(names, setting);
                bool sameShape = rebuilt.Circuit.Size == current.Circuit.Size
                    && rebuilt.Circuit.DiscreteStates.Count == current.Circuit.DiscreteStates.Count;
                guess = sameShape ? guess : null;
                (current, solver) = (rebuilt, new OperatingPointSolver(rebuilt));
            }
            previous = setting;
            var excitation = new Excitation(
                current.Circuit, _ => null, each => Array.IndexOf(names, each.Name) is >= 0 and int i ? setting[i] : each.Dc);
            double[]? x = null;
            try
            {
                OperatingPoint point = solver.Solve(excitation, guess: guess);
                (guess, x) = (point.State, point.State.X);
                if ((index % (1 + count / GminChecks) == 0 || index == count - 1) && DefaultGmin.IsOpen(context))
                    solver.CheckDefaultGmin(point);
            }
            catch (Exception failure) when (failure is ConvergenceException or InputException)
            {
                if (current != context)
                    context.Chatter.Include(current.Chatter);
                if (context.Chatter.HasNews)
                    throw;
                failures.Add((string.Join(", ", names.Select((name, i) => $"{name} = {setting[i]:G6}")), failure));
            }
            swept[index] = setting[0];
            for (int i = 0; i < signals.Length; i++)
            {
                int unknown = current == context ? signals[i].Plus : current.Signals.Find(signals[i].Name).Plus;
                values[i][index] = x?[unknown] ?? double.NaN;
            }
            foreach (string warning in current == context ? [] : current.Warnings)
                context.Warn(warning);
        }
        Report(failures, count);
        string scale = names[0] == Temperature ? "temp-sweep" : Kind(names[0]) == 'r' ? "res-sweep" : $"{Kind(names[0])}-sweep";
        return new AnalysisResult(
            "dc", [new ResultVector(scale, swept), .. signals.Select((each, i) => new ResultVector(each.Name, values[i]))]);
    }

    private void Report(List<(string Where, Exception Cause)> failures, int count)
    {
        if (failures is not [var (where, cause), ..])
            return;
        if (failures.Count == count)
            throw cause is InputException ? cause : new ConvergenceException($"At {where}: {cause.Message}");
        context.Warn($"{failures.Count} of the sweep's {count} points failed, and their values are not numbers. "
            + $"At {where}: {cause.Message}");
    }

    private bool IsSource(string name) => context.Circuit.Sources.Any(source => source.Name == name);

    private char Kind(string name) => deck.Flat.Elements.FirstOrDefault(element => element.Name == name)?.Kind ?? ' ';

    private string CheckedName(string given)
    {
        string name = given.ToLowerInvariant();
        if (name == Temperature || IsSource(name) || Kind(name) == 'r')
            return name;
        var known = deck.Flat.Elements
            .Where(element => element.Kind is 'v' or 'i' or 'r')
            .Select(element => element.Name)
            .Append(Temperature);
        throw new InputException(
            $"A DC sweep needs a source, a resistor or 'temp', and '{given}' is none.{Spelling.Suggest(name, known)}");
    }

    private SimulationContext Rebuilt(string[] names, double[] setting)
    {
        Deck edited = deck;
        foreach (var (name, value) in names.Zip(setting).Where(each => !IsSource(each.First)))
            edited = name == Temperature ? edited.WithTemperature(value) : edited.WithValue(name, value);
        return new SimulationContext(CircuitCompiler.Compile(edited.Flat, context.Circuit.Ramps), context.Options, []);
    }
}
