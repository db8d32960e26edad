namespace Chopsim.Netlists.Expressions;

/// <summary>Parses lower-case netlist arithmetic by precedence climbing. Braces and quotes group as parentheses do.</summary>
internal sealed class ExpressionParser : ExpressionReader
{
    private const int PowerLevel = 7;

    // A longer spelling stands before its prefix.
    private static readonly (string Text, Operator Operator, int Level)[] Infixes =
    [
        ("**", Operator.Power, PowerLevel), ("*", Operator.Multiply, 6), ("+", Operator.Add, 5), ("-", Operator.Subtract, 5),
        ("/", Operator.Divide, 6), ("^", Operator.Power, PowerLevel), ("%", Operator.Remainder, 6), ("\\", Operator.Truncate, 6),
        ("<>", Operator.NotEqual, 3), ("<=", Operator.LessOrEqual, 4), (">=", Operator.GreaterOrEqual, 4),
        ("<", Operator.Less, 4), (">", Operator.Greater, 4), ("==", Operator.Equal, 3), ("=", Operator.Equal, 3),
        ("!=", Operator.NotEqual, 3), ("&&", Operator.And, 2), ("&", Operator.And, 2), ("||", Operator.Or, 1),
        ("|", Operator.Or, 1),
    ];

    private readonly SourceLocation location;
    private int depth, operands;

    private ExpressionParser(string text, SourceLocation location) : base(text) => this.location = location;

    public static Expression Parse(string text, SourceLocation location)
    {
        var parser = new ExpressionParser(text, location);
        Expression expression = parser.Conditional();
        return parser.Peek() == '\0' ? expression : throw parser.Error("an operator");
    }

    private Expression Conditional()
    {
        Descend();
        Expression result = Infix(1);
        if (Take('?'))
        {
            Expression whenTrue = Conditional();
            Expect(':');
            result = new Operation(Operator.Select, result, whenTrue, Conditional());
        }
        depth--;
        return result;
    }

    private Expression Infix(int lowest)
    {
        Expression left = Prefix(lowest);
        while (NextInfix() is { } infix && infix.Level >= lowest)
        {
            Position += infix.Text.Length;
            Expression right = Infix(infix.Level + 1);
            left = infix.Operator == Operator.Truncate
                ? new Operation(Operator.Truncate, new Operation(Operator.Divide, left, right))
                : new Operation(infix.Operator, left, right);
        }
        return left;
    }

    private (string Text, Operator Operator, int Level)? NextInfix()
    {
        char next = Peek();
        foreach (var infix in Infixes)
        {
            if (infix.Text[0] == next && Text.AsSpan(Position).StartsWith(infix.Text))
                return infix;
        }
        return null;
    }

    // A sign binds less tightly than a power: -2**2 is -4.
    private Expression Prefix(int lowest)
    {
        char sign = Peek();
        if (sign is not ('-' or '+' or '!' or '~'))
            return Primary();
        Position++;
        Descend();
        Expression operand = Infix(Math.Max(lowest, PowerLevel));
        depth--;
        return sign == '+' ? operand : Operators.Fold(sign == '-' ? Operator.Negate : Operator.Not, operand);
    }

    private Expression Primary()
    {
        if (++operands > Limits.ExpressionOperations)
            throw new InputException(
                location, $"The expression passes the limit of {Limits.ExpressionOperations:N0} operations.");
        char first = Peek();
        if (first is '(' or '{' or '\'' or '"')
        {
            Position++;
            Expression inner = Conditional();
            Expect(first switch { '(' => ')', '{' => '}', _ => first });
            return inner;
        }
        if (SpiceNumber.Scan(Text.AsSpan(Position), out double value) is > 0 and int length)
        {
            Position += length;
            return new Constant(value);
        }
        if (!char.IsLetter(first) && first != '_')
            throw Error("a number or a name");
        int start = Position;
        while (Position < Text.Length
            && (char.IsLetterOrDigit(Text[Position]) || Text[Position] is '_' or '.' or '#' or '[' or ']'))
            Position++;
        string name = Text[start..Position];
        return !Take('(') ? new Symbol(name) : name is "v" or "i" ? Probe(name) : Call(name);
    }

    private Expression Probe(string kind)
    {
        int end = Syntax.FieldSplitter.SkipGroup(Text, Position - 1) - 1;
        string[] names = end < Position
            || Text[end] != ')' ? [] : Text[Position..end].Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (names.Length == 0 || names.Length > (kind == "v" ? 2 : 1))
            throw Error(kind == "v" ? "one or two nodes and ')'" : "an element's name and ')'");
        Position = end + 1;
        return kind == "v" ? new VoltageProbe(names[0], names.Length > 1 ? names[1] : "0") : new CurrentProbe(names[0]);
    }

    private FunctionCall Call(string name)
    {
        var arguments = new List<Expression>();
        if (!Take(')'))
        {
            do
                arguments.Add(Conditional());
            while (Take(','));
            Expect(')');
        }
        return new FunctionCall(name, [.. arguments]);
    }

    private void Descend()
    {
        if (++depth > Limits.ExpressionDepth)
            throw new InputException(location, $"The expression is nested past the limit of {Limits.ExpressionDepth}.");
        Limits.CheckStack(location);
    }

    protected override Exception Failure(string message) => new InputException(location, message);
}
