using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Reads B lines, and E, F, G and H lines in their linear, value, table and poly forms.</summary>
internal static class ControlledSourceReader
{
    public static FlatElement Read(ElementLine line)
    {
        line.ReadNodes(2);
        if (line.Kind == 'b')
        {
            Field? voltage = line.Take("v"), current = line.Take("i");
            return voltage is null == current is null ? throw line.Error("needs either v=expression or i=expression")
                : Behavioural(line, voltage is null ? 'i' : 'v', line.Bind(voltage ?? current!));
        }
        char quantity = line.Kind is 'e' or 'h' ? 'v' : 'i';
        if (line.Take("value", quantity == 'v' ? "vol" : "cur") is { } law)
            return Behavioural(line, quantity, line.Bind(law));
        if (line.Rest is [{ Text: "value" }, { Text: ['{' or '\'', ..] }, ..] && line.Skip("value"))
            return Behavioural(line, quantity, line.Bind(line.Next()));
        if (line.Rest is [{ Text: "table" }, var input, ..]
            && (input.Name ?? input.Text) is ['{' or '\'', ..] or ['v' or 'i', '(', ..])
            return Behavioural(line, quantity, Table(line));
        if (line.Rest is [{ Text: "poly" }, _, _, _, ..] && line.Skip("poly"))
            return Behavioural(line, quantity, Polynomial(line));
        if (line.Rest.Find(field => (field.Name ?? field.Text) is "laplace" or "freq") is { } form
            && line.Rest.Take(2)
            .Any(field => field.Name is not null || (field.Text[0] is '{' or '\'') || field.Text == "laplace"))
            throw line.Error($"uses the {form.Name ?? form.Text} form, which is not supported");
        if (line.Word?.Text is "vcvs" or "vccs" or "cccs" or "ccvs")
            line.Next();
        string[] sensed = line.Kind is 'f' or 'h'
            ? [line.Scope.Reference(line.NextWord("a voltage source to sense and a gain").Text)] : [];
        line.ReadNodes(sensed.Length == 0 ? 2 : 0);
        double gain = line.Number(line.Take("gain") ?? line.NextWord(sensed.Length == 0 ? "4 nodes and a gain" : "a gain"));
        return line.Finish() with { Value = gain, References = sensed };
    }

    private static FlatElement Behavioural(ElementLine line, char quantity, Expression law)
    {
        FlatElement element = line.Finish();
        if (law is Constant { Value: var value } && !double.IsFinite(value))
            throw line.Error("has a value that is not a finite number");
        return law is Constant constant && element.Parameters.Count == 0
            ? element with { Kind = quantity, Source = new SourceValues(constant.Value, 0, 0, null, []) }
            : element with { Behaviour = new Behaviour(quantity, law) };
    }

    // TABLE {input} = (x1, y1) (x2, y2) ..., in which the '=' makes the first pair look like a named value.
    private static Expression Table(ElementLine line)
    {
        line.Next();
        Field input = line.Next();
        List<Field> points = input.Name is null ? [] : [.. FieldSplitter.Split(input.Written, input.Location)];
        points.AddRange(line.NextWords(_ => true));
        Expression x = line.Bind(input.Name is null ? input : new Field(null, input.Name, input.Location));
        return Binder.Piecewise(x, [.. points.Select(line.Bind)], holdsEnds: true, input.Location);
    }

    // Coefficients follow SPICE 2's order: the constant, then each degree's products with their indices never falling.
    private static Expression Polynomial(ElementLine line)
    {
        const string Needs = "its controls and coefficients after poly(n)";
        double count = line.Number(line.NextWord(Needs));
        if (count < 1 || count > line.Rest.Count || !double.IsInteger(count))
            throw line.Error($"needs {Needs}");
        var controls = new Expression[(int)count];
        for (int i = 0; i < controls.Length; i++)
        {
            controls[i] = line.Kind is 'f' or 'h' ? new CurrentProbe(line.Scope.Reference(line.NextWord(Needs).Text))
                : new VoltageProbe(line.Scope.Node(line.NextWord(Needs).Text), line.Scope.Node(line.NextWord(Needs).Text));
        }
        double[] coefficients = [.. line.NextWords(_ => true).Select(line.Number)];
        if (coefficients.Length == 0)
            throw line.Error($"needs {Needs}");
        if (controls.Length == 1 && coefficients.Length == 1)
        {
            line.Scope.Context.Warn(line.Statement.Location, $"The lone coefficient of '{line.LocalName}' is taken as a gain, as "
                + $"in SPICE 2, and by ngspice as a constant. Write 0 {coefficients[0]:G6} for a gain in both.");
            coefficients = [0, coefficients[0]];
        }
        List<(Expression Product, int Last)> terms = [(new Constant(1), 0)];
        Expression sum = new Constant(0);
        for (int k = 0; k < coefficients.Length; k++)
        {
            for (int i = terms[k].Last; i < controls.Length && terms.Count < coefficients.Length; i++)
                terms.Add((Operators.Fold(Operator.Multiply, terms[k].Product, controls[i]), i));
            sum = Operators.Fold(
                Operator.Add, sum, Operators.Fold(Operator.Multiply, new Constant(coefficients[k]), terms[k].Product));
        }
        return sum;
    }
}
