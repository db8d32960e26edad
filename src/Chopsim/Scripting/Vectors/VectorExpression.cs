using System.Runtime.CompilerServices;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Scripting.Vectors;

/// <summary>
/// Evaluates the control language's arithmetic on vectors as it reads it. Several expressions may stand side by side.
/// </summary>
internal sealed class VectorExpression(Workspace workspace, string written) : ExpressionReader(written.ToLowerInvariant())
{
    private const int PowerLevel = 7;

    // A longer spelling stands before its prefix.
    private static readonly (string Text, Operator Operator, int Level)[] Infixes =
    [
        ("+", Operator.Add, 5), ("-", Operator.Subtract, 5), ("**", Operator.Power, PowerLevel), ("*", Operator.Multiply, 6),
        ("/", Operator.Divide, 6), ("%", Operator.Remainder, 6), ("^", Operator.Power, PowerLevel), ("<>", Operator.NotEqual, 4),
        ("><", Operator.NotEqual, 4),
        ("<=", Operator.LessOrEqual, 4), (">=", Operator.GreaterOrEqual, 4), ("<", Operator.Less, 4), (">", Operator.Greater, 4),
        ("==", Operator.Equal, 4), ("=", Operator.Equal, 4), ("!=", Operator.NotEqual, 4), ("&&", Operator.And, 2),
        ("&", Operator.And, 2),
        ("||", Operator.Or, 1), ("|", Operator.Or, 1), ("gt", Operator.Greater, 4), ("lt", Operator.Less, 4),
        ("ge", Operator.GreaterOrEqual, 4),
        ("le", Operator.LessOrEqual, 4), ("ne", Operator.NotEqual, 4), ("eq", Operator.Equal, 4), ("and", Operator.And, 2),
        ("or", Operator.Or, 1),
    ];

    /// <summary>On a card, <c>vdd/2</c> means the parameter, even if a node has the same name.</summary>
    public Func<string, double?>? PreferredParameters { get; init; }

    public bool AtEnd => Peek() == '\0';

    /// <summary>The text that is not yet read.</summary>
    public string Remainder => Text[Position..];

    private Dictionary<string, Vector>? Arguments { get; init; }

    private int Depth { get; set; }

    /// <summary>The whole text as one expression.</summary>
    public Vector Single()
    {
        Vector value = Conditional();
        return AtEnd ? value : throw Error("an operator");
    }

    /// <summary>The next expression of a list, named by its text; <c>all</c> gives a plot's vectors.</summary>
    public List<Vector> Next()
    {
        string word = PeekWord();
        int dot = word.LastIndexOf('.');
        if (word[(dot + 1)..] is "all" or "allv" or "alli"
            && (dot < 0 ? workspace.Plots.Current : workspace.Plots.Named(word[..dot])) is { } plot)
        {
            Position += word.Length;
            string? type = word[^1] switch { 'v' => Vector.Voltage, 'i' => Vector.Current, _ => null };
            return [.. plot.All.Where(vector => type is null || (vector.Type == type && vector.Name != plot.ScaleName))];
        }
        if (word.StartsWith("all.", StringComparison.Ordinal)
            && workspace.Plots.All.Where(each => each.Find(word[4..]) is not null).ToList() is [_, ..] plots)
        {
            Position += word.Length;
            return plots.ConvertAll(each => each.Find(word[4..])! with { Name = $"{each.Name}.{word[4..]}" });
        }
        int start = Position;
        Vector value = Conditional();
        value = value with { Name = Text[start..Position].Trim().Trim('"') };
        Take(',');
        return [value];
    }

    public List<Vector> Rest()
    {
        List<Vector> vectors = [];
        while (!AtEnd)
            vectors.AddRange(Next());
        return vectors;
    }

    /// <summary>The text up to the next blank.</summary>
    public string PeekWord() =>
        Peek() == '\0' ? "" : Text[Position..(Text.IndexOf(' ', Position) is >= 0 and int end ? end : Text.Length)];

    /// <summary>Takes a word, or a quoted phrase, in its own letter case.</summary>
    public string NextWord()
    {
        var (word, after) = Language.Words.First(written[Position..]);
        Position = written.TrimEnd().Length - after.Length;
        return word;
    }

    private Vector Conditional()
    {
        Descend();
        Vector result = Infix(1);
        if (Take('?'))
        {
            Vector whenTrue = Conditional();
            Expect(':');
            result = VectorArithmetic.Select(result, whenTrue, Conditional());
        }
        Depth--;
        return result;
    }

    private Vector Infix(int lowest)
    {
        Vector left = Prefix();
        while (NextInfix() is { } infix && infix.Level >= lowest)
        {
            Position += infix.Text.Length;
            Descend();
            Vector right = Infix(infix.Level == PowerLevel ? PowerLevel : infix.Level + 1);
            left = infix.Operator == Operator.Remainder
                ? VectorArithmetic.Modulo(left, right) : VectorArithmetic.Apply(infix.Operator, left, right);
            Depth--;
        }
        return left;
    }

    private (string Text, Operator Operator, int Level)? NextInfix()
    {
        char next = Peek();
        foreach (var infix in Infixes)
        {
            if (infix.Text[0] == next
                && (char.IsLetter(next) ? IsWord(infix.Text) : Text.AsSpan(Position).StartsWith(infix.Text)))
                return infix;
        }
        return null;
    }

    private Vector Prefix()
    {
        char sign = Peek();
        if (sign is not ('-' or '+' or '!' or '~') && !IsWord("not"))
            return Indexed(Primary());
        Position += sign == 'n' ? 3 : 1;
        Descend();
        Vector operand = Infix(sign is '-' or '+' ? PowerLevel : 3);
        Depth--;
        return sign switch
        {
            '+' => operand,
            '-' => operand.Alike(operand.Count, i => -operand[i]),
            _ => VectorArithmetic.Apply(Operator.Equal, operand, Vector.Of(0)),
        };
    }

    private Vector Indexed(Vector vector)
    {
        while (Position < Text.Length && Text[Position] == '[')
        {
            Position++;
            bool bySweep = Take('[');
            double first = Conditional().Real[0], last = Take(',') || Take(':') ? Conditional().Real[0] : first;
            Expect(']');
            if (bySweep)
                Expect(']');
            vector = !bySweep ? VectorArithmetic.Slice(vector, first, last)
                : VectorArithmetic.Range(vector, VectorFunctions.ScaleOf(workspace, vector).Real, first, last);
        }
        return vector;
    }

    private Vector Primary()
    {
        char first = Peek();
        if (first is '(' or '{' or '\'')
        {
            Position++;
            Vector inner = Conditional();
            if (first == '(' && Take(','))
                inner = VectorArithmetic.Apply(Operator.Add, inner, VectorFunctions.Call(workspace, "j", [Conditional()]));
            Expect(first switch { '(' => ')', '{' => '}', _ => first });
            return inner;
        }
        if (first == '"')
        {
            int start = Position + 1;
            Position = Text.IndexOf('"', start) is >= 0 and int close ? close + 1 : throw Error("a closing quote");
            string quoted = Text[start..(Position - 1)];
            return workspace.Plots.Find(quoted) ?? Inner(quoted, Arguments);
        }
        if (SpiceNumber.Scan(Text.AsSpan(Position), out double value) is > 0 and int length)
        {
            Position += length;
            return Vector.Of(value);
        }
        return char.IsLetter(first) || first is '_' or '@' or '/' ? Named() : throw Error("a number or a name");
    }

    private Vector Named()
    {
        int start = Position;
        Position = NameEnd(start + 1);
        // A probe's signal, such as r1:power.
        for (int end = Position; end < Text.Length && Text[end] == ':';)
        {
            end = NameEnd(end + 1);
            Position = workspace.Plots.Find(Text[start..end]) is null ? Position : end;
        }
        string name = Text[start..Position];
        if (name.Contains('@', StringComparison.Ordinal) && Text.IndexOf(']', Position) is >= 0 and int close)
            return Reading(Text[start..(Position = close + 1)]);
        // Names such as out+, v[9] and v-sweep are taken whole where a vector is so called.
        foreach (string ends in (ReadOnlySpan<string>)[" ,", " ,)*/"])
        {
            int end = Text.AsSpan(start).IndexOfAny(ends) is >= 0 and int found ? start + found : Text.Length;
            if (end > Position && Text[Position] != '(' && workspace.Plots.Find(Text[start..end]) is { } whole
                && !IsArithmetic(Text[start..end]))
            {
                Position = end;
                return whole;
            }
        }
        if (Position < Text.Length && Text[Position] == '('
            || (Peek() == '(' && VectorFunctions.Exists(workspace, name) && Variable(name) is null))
            return Call(name);
        Position = start + name.Length;
        return Variable(name) ?? throw workspace.Plots.NoVector(name);
    }

    // a-b is a difference, as in ngspice, if both its terms exist. A node of that name is then v(a-b).
    private bool IsArithmetic(string name) => name.Split('+', '-', '*', '/') is [_, _, ..] terms
        && terms.All(term => SpiceNumber.TryParse(term, out _) || Variable(term) is not null);

    private int NameEnd(int from)
    {
        while (from < Text.Length && InName(Text[from]))
            from++;
        return from;
    }

    // im(x) is the imaginary part of a vector, and otherwise the magnitude of an element's current.
    private bool IsImaginaryPart(string name, string inside) => name == "im"
        && (Variable(inside) is not null || !workspace.Circuit.Loaded.Flat.Elements
            .Any(element => element.Name == ElementName.FromNgspice(inside)));

    private Vector? Variable(string name) => Arguments?.GetValueOrDefault(name)
        ?? (PreferredParameters?.Invoke(name) is { } preferred ? Vector.Of(preferred) : null)
        ?? workspace.Plots.Find(name) ?? (workspace.Circuit.Parameter(name) is { } parameter ? Vector.Of(parameter) : null);

    private Vector Reading(string name) => name[0] == '@' ? workspace.Circuit.Reading(name, workspace.Plots.Current)
        : workspace.Plots.Find(name) ?? throw workspace.Plots.NoVector(name);

    private Vector Call(string name)
    {
        int dot = name.LastIndexOf('.'), close = FieldSplitter.SkipGroup(Text, Position) - 1;
        string function = name[(dot + 1)..];
        if (function is "v" or "i" or "vdb" or "vp" or "vm" or "vr" or "vi" or "vg" or "idb" or "ip" or "im" or "ir" or "ii"
            && !workspace.Functions.ContainsKey(name) && !IsImaginaryPart(name, Text[Position..(close + 1)].Trim('(', ')', ' ')))
        {
            if (Text[close] != ')')
                throw Error("')'");
            Vector signal = Signal(name[..(dot + 1)], function[0], Text[(Position + 1)..close]);
            Position = close + 1;
            return function.Length == 1 ? signal : VectorFunctions.Call(workspace,
                function[1] switch { 'd' => "db", 'p' => "ph", 'm' => "mag", 'r' => "real", 'g' => "group_delay", _ => "imag" },
                    [signal]);
        }
        if (!VectorFunctions.Exists(workspace, name)
            && workspace.Plots.Find(name + Text[Position..(close + 1)]) is { } oddlyNamed)
        {
            Position = close + 1;
            return oddlyNamed;
        }
        Expect('(');
        List<Vector> arguments = [];
        do
            arguments.Add(Conditional());
        while (Take(','));
        Expect(')');
        if (!workspace.Functions.TryGetValue(name, out var defined))
            return VectorFunctions.Call(workspace, name, arguments);
        workspace.CountCall();
        return defined.Arguments.Length == arguments.Count
            ? Inner(defined.Body, defined.Arguments.Zip(arguments).DistinctBy(pair => pair.First).ToDictionary())
            : throw new CommandException($"{name}() takes {defined.Arguments.Length} arguments, not {arguments.Count}.");
    }

    private Vector Signal(string plot, char kind, string inside)
    {
        string[] names = [.. inside.Split(',').Select(name => name.Trim(' ', '"'))];
        if (names.Length > (kind == 'v' ? 2 : 1))
            throw Error(kind == 'v' ? "one or two nodes" : "one element");
        Vector plus = One(names[0]);
        return names.Length == 1 ? plus : VectorArithmetic.Apply(Operator.Subtract, plus, One(names[1]));

        Vector One(string name)
        {
            if (name.StartsWith('@'))
                return Reading(plot + name);
            if (kind == 'v' && name is "0" or "gnd")
                return Vector.Of(0) with { Type = Vector.Voltage };
            // A node's name may carry its plot inside the parentheses too: v(tran1.out).
            return workspace.Plots.Find($"{plot}{kind}({name})")
                ?? (name.Contains('.', StringComparison.Ordinal) ? workspace.Plots.Find(
                    plot + (kind == 'v' ? name : $"{name}#branch")) : null)
                ?? (kind == 'i' && plot.Length == 0 ? workspace.Circuit.Current(name, workspace.Plots.Current) : null)
                ?? throw workspace.Plots.NoVector($"{plot}{kind}({name})");
        }
    }

    private Vector Inner(string expression, Dictionary<string, Vector>? arguments) =>
        new VectorExpression(workspace, expression)
        {
            Arguments = arguments,
            Depth = Depth,
            PreferredParameters = PreferredParameters
        }.Single();

    private static bool InName(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '.' or '#' or '@';

    private bool IsWord(string word) =>
        Text.AsSpan(Position).StartsWith(word) && Position + word.Length < Text.Length
            && Text[Position + word.Length] is ' ' or '(';

    private void Descend()
    {
        if (++Depth > Limits.ExpressionDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw CommandException.PastLimit(Limits.ExpressionDepth, "levels in an expression");
    }

    protected override Exception Failure(string message) => new CommandException(message);
}
