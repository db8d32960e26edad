using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Evaluates one field in a scope, leaving only what depends on voltages, currents or time.</summary>
/// <param name="scope">Where names are looked up.</param>
/// <param name="field">The text, and its line for messages.</param>
/// <param name="owner">The parameter or element that the value belongs to; it names the random draws.</param>
/// <param name="role">What the field is to the scope.</param>
internal sealed class Binder(Scope scope, Field field, string owner, FieldRole role)
{
    private static readonly string[] OtherFunctions =
        ["agauss", "gauss", "aunif", "unif", "limit", "sqr", "uramp", "u2", "sign", "pwl", "table", "ddt"];

    private static readonly Dictionary<string, Operator> ComparisonsWithZero = new()
    {
        ["eq0"] = Operator.Equal,
        ["ne0"] = Operator.NotEqual,
        ["gt0"] = Operator.Greater,
        ["lt0"] = Operator.Less,
        ["ge0"] = Operator.GreaterOrEqual,
        ["le0"] = Operator.LessOrEqual,
    };

    private Dictionary<string, Expression>? arguments;
    private RandomDraws? draws;
    private int operations, callDepth, drawCount;

    // An X line is written among its caller's nodes and functions.
    private Scope Surroundings => role == FieldRole.Argument ? scope.Caller! : scope;

    public Expression Bind(Expression expression)
    {
        if (++operations > Limits.ExpressionOperations)
            throw Error($"The expression passes the limit of {Limits.ExpressionOperations:N0} operations");
        if (expression is Constant)
            return expression;
        Limits.CheckStack(field.Location);
        return expression switch
        {
            Symbol symbol => Resolve(symbol.Name),
            Operation operation => Apply(operation.Operator, operation.Operands),
            FunctionCall call => Call(call),
            VoltageProbe probe => new VoltageProbe(Surroundings.Node(probe.Plus), Surroundings.Node(probe.Minus)),
            CurrentProbe probe => new CurrentProbe(Surroundings.Reference(probe.Element)),
            _ => expression,
        };
    }

    private Expression Resolve(string name)
    {
        if (arguments is not null && arguments.TryGetValue(name, out Expression? argument))
            return argument;
        // w={2*w} means the w of the scope outside.
        Expression? value = role != FieldRole.Value && name == owner ? scope.Caller?.Parameter(name)
            : role == FieldRole.Argument ? scope.ParameterForArgument(name, owner)
            : scope.Parameter(name);
        return value ?? name switch
        {
            "temper" => new Constant(scope.Context.Temperature),
            "time" => new TimeProbe(),
            "pi" => new Constant(Math.PI),
            "e" => new Constant(Math.E),
            "hertz" => throw Error("Expressions of frequency ('hertz') are not supported"),
            _ when role == FieldRole.Definition && name == owner => throw Error($"Parameter '{name}' is defined by itself"),
            _ => throw Error($"Unknown parameter '{name}'", Spelling.Suggest(name, scope.ParameterNames())),
        };
    }

    private Expression Apply(Operator op, Expression[] operands)
    {
        Expression first = Bind(operands[0]);
        if (op != Operator.Select)
            return Operators.Fold(op, first, operands.Length > 1 ? Bind(operands[1]) : null);
        return first is Constant condition
            ? Bind(operands[condition.Value != 0 ? 1 : 2])
            : new Operation(op, first, Bind(operands[1]), Bind(operands[2]));
    }

    private Expression Call(FunctionCall call)
    {
        if (Surroundings.Function(call.Name) is { } function)
            return Expand(call, function);
        if (Operators.Functions.TryGetValue(call.Name, out Operator op))
        {
            if (op is Operator.Min or Operator.Max && call.Arguments.Length > 2)
                return call.Arguments.Select(Bind).Aggregate((a, b) => Operators.Fold(op, a, b));
            return call.Arguments.Length == Operators.Arity(op)
                ? Apply(op, call.Arguments) : throw WrongCount(call, Operators.Arity(op));
        }
        return (call.Name, Array.ConvertAll(call.Arguments, Bind)) switch
        {
            ("agauss" or "gauss", [var nominal, var spread, var sigmas]) =>
                Vary(call.Name, nominal, Operators.Fold(Operator.Divide, spread, sigmas)),
            ("agauss" or "gauss" or "aunif" or "unif" or "limit", [var nominal, var spread]) => Vary(call.Name, nominal, spread),
            ("limit", [var x, var a, var b]) =>
                Operators.Clamp(x, Operators.Fold(Operator.Min, a, b), Operators.Fold(Operator.Max, a, b)),
            ("ddt", [var x]) => x is Constant ? new Constant(0) : Slope(x),
            (_, [var x]) when ComparisonsWithZero.TryGetValue(call.Name, out op) => Operators.Fold(op, x, new Constant(0)),
            ("sqr", [var x]) => Operators.Fold(Operator.Multiply, x, x),
            ("uramp", [var x]) => Operators.Fold(Operator.Max, x, new Constant(0)),
            ("u2", [var x]) => Operators.Clamp(x, new Constant(0), new Constant(1)),
            ("sign", [var x]) => Operators.Fold(Operator.Sign, x),
            ("sign", [var x, var y]) =>
                Operators.Fold(Operator.Multiply, Operators.Fold(Operator.Abs, x), Operators.Fold(Operator.Sign, y)),
            ("pwl" or "table", [var x, .. var points]) => Piecewise(x, points, holdsEnds: call.Name == "table", field.Location),
            _ when OtherFunctions.Contains(call.Name) =>
                throw Error($"{call.Name}() cannot take {call.Arguments.Length} arguments"),
            _ => throw Error($"Unknown function '{call.Name}'",
                Spelling.Suggest(call.Name, [.. scope.FunctionNames(), .. Operators.Functions.Keys, .. OtherFunctions])),
        };
    }

    private Expression Expand(FunctionCall call, Function function)
    {
        if (call.Arguments.Length != function.Arguments.Length)
            throw WrongCount(call, function.Arguments.Length);
        if (++callDepth > Limits.ExpressionDepth)
            throw Error($"Function '{call.Name}' calls itself, or calls are nested past the limit of {Limits.ExpressionDepth}");
        Dictionary<string, Expression>? outer = arguments, inner = [];
        for (int i = 0; i < call.Arguments.Length; i++)
            inner[function.Arguments[i]] = Bind(call.Arguments[i]);
        arguments = inner;
        Expression result = Bind(function.Value.Expression);
        arguments = outer;
        callDepth--;
        return result;
    }

    // dx/dt is the current of a capacitor whose charge is x, through a 0 V source. One picocoulomb a unit keeps that current
    // and its tolerances near those of the circuit's own.
    private Expression Slope(Expression x)
    {
        const double ChargePerUnit = 1e-12;
        string name = $"ddt#{scope.Context.Slopes++}";
        var meter = new FlatElement { Name = $"v{name}", Kind = 'v', Location = field.Location, Nodes = [name, "0"] };
        scope.Context.Differentiators.Add(meter with { Source = new SourceValues(0, 0, 0, null, []) });
        scope.Context.Differentiators.Add(meter with
        {
            Name = $"c{name}",
            Kind = 'c',
            Behaviour = new Behaviour('q', Operators.Fold(Operator.Multiply, new Constant(ChargePerUnit), x)),
        });
        return Operators.Fold(Operator.Multiply, new Constant(-1 / ChargePerUnit), new CurrentProbe(meter.Name));
    }

    private Expression Vary(string function, Expression nominal, Expression spread)
    {
        string name = $"{scope.Path}{owner}:{(role == FieldRole.Value ? field.Name : "")}";
        RandomDraws source = draws ?? new RandomDraws(scope.Context.Seed, name);
        double draw = function switch
        {
            _ when scope.Context.CentresDraws => 0,
            "agauss" or "gauss" => source.Normal(),
            "limit" => Math.CopySign(1, source.Uniform()),
            _ => source.Uniform(),
        };
        draws = source;
        var key = (name, drawCount++);
        draw = scope.Context.GivenDraws.GetValueOrDefault(key, draw);
        string label = (scope.Path + name[scope.Path.Length..].Split('#')[0]).TrimEnd(':');
        bool isGlobal = scope.Caller is null && role == FieldRole.Definition;
        scope.Context.Draws.TryAdd(key, new RandomDraw(label, draw, isGlobal, field.Location)
        {
            Deviation = function is "aunif" or "unif" ? 1 / Math.Sqrt(3) : 1,
            Key = key,
            Reach = scope.Path,
        });
        if (function is "gauss" or "unif")
            spread = Operators.Fold(Operator.Multiply, nominal, spread);
        return Operators.Fold(Operator.Add, nominal, Operators.Fold(Operator.Multiply, spread, new Constant(draw)));
    }

    /// <summary>Straight lines through x, y pairs; beyond the ends it holds their values or keeps their slopes.</summary>
    public static Expression Piecewise(Expression x, Expression[] points, bool holdsEnds, SourceLocation location)
    {
        double[] table = [.. points.OfType<Constant>().Select(point => point.Value).Where(double.IsFinite)];
        if (table.Length != points.Length || table.Length < 4 || table.Length % 2 != 0)
            throw new InputException(location, "A table needs two or more pairs of constants.");
        for (int i = 2; i < table.Length; i += 2)
        {
            if (table[i] <= table[i - 2])
                throw new InputException(location, $"A table's x values must rise, but {table[i]:G6} follows {table[i - 2]:G6}.");
        }
        x = holdsEnds ? Operators.Clamp(x, points[0], points[^2]) : x;
        if (x is not Constant { Value: var at })
            return new Operation(Operator.Piecewise, [x, .. points]);
        int k = 0;
        while (k + 4 < table.Length && at > table[k + 2])
            k += 2;
        return new Constant(table[k + 1] + (at - table[k]) * (table[k + 3] - table[k + 1]) / (table[k + 2] - table[k]));
    }

    private InputException WrongCount(FunctionCall call, int count) =>
        Error($"{call.Name}() takes {count} argument{(count == 1 ? "" : "s")}, not {call.Arguments.Length}");

    private InputException Error(string cause, string hint = "") => new(field.Location, $"{cause}{Surroundings.Where}.{hint}");
}

internal enum FieldRole
{
    /// <summary>A value on an element, model or card.</summary>
    Value,

    /// <summary>A parameter's definition or default.</summary>
    Definition,

    /// <summary>A parameter's value on the X line that made the scope.</summary>
    Argument,
}
