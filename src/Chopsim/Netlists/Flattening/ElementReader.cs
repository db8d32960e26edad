using Chopsim.Netlists.Expressions;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Turns an element line into a flat element.</summary>
internal sealed class ElementReader
{
    private readonly ModelBinder models = new();

    public FlatElement Read(ElementLine line) => line.Kind switch
    {
        'r' => Passive(line, ["r", "resistance", "res"]),
        'c' => Passive(line, ["c", "cap", "capacitance", "q"]),
        'l' => Passive(line, ["l", "inductance"]),
        'k' => Coupling(line),
        'v' or 'i' => SourceReader.Read(line),
        'b' or 'e' or 'f' or 'g' or 'h' => ControlledSourceReader.Read(line),
        's' or 'w' => Switch(line),
        'd' => Diode(line),
        'q' => Bipolar(line),
        'm' => Mosfet(line),
        _ => throw Unsupported(line),
    };

    private static InputException Unsupported(ElementLine line) => line.Error(line.Kind switch
    {
        'a' => "an XSPICE code model",
        'j' => "a JFET",
        'n' => "an OSDI (Verilog-A) device",
        'o' or 'p' or 't' or 'y' => "a transmission line",
        'u' => "a distributed RC line or a digital device",
        'z' => "a MESFET",
        _ => null,
    } is { } kind ? $"is {kind}, which is not supported" : "starts neither an element nor a card; a comment starts with '*'");

    private FlatElement Passive(ElementLine line, string[] valueNames)
    {
        line.ReadNodes(2);
        Field? value = line.Take(valueNames);
        ModelCard? model = null;
        while (line.Word is { } word)
        {
            // 'R1 a b rload' may name a model or a parameter.
            bool isName = char.IsLetter(word.Text[0]) && word.Text.AsSpan().IndexOfAny("(*/+-") < 0;
            if (model is null && (ModelBinder.Exists(line.Scope, word.Text) || (isName && value is not null)))
                model = models.Bind(line.Scope, line.Statement, line.Next().Text, [valueNames[0]]);
            else if (value is not null)
                throw line.Error($"has an unexpected '{word}'");
            else if (isName && line.Scope.Parameter(word.Text) is null
                && ModelBinder.Suggest(line.Scope, word.Text) is { Length: > 0 } hint)
                throw line.Statement.Error($"Unknown model or parameter '{word.Text}'{line.Scope.Where}.{hint}");
            else
                value = line.Next();
        }
        if (value is null && model is null)
            throw line.Error("needs two nodes and a value");
        line.ReadParameters(model);
        Scale(line, ["l", "w"], []);
        FlatElement element = line.Finish() with { Model = model };
        if (value is null)
            return element;
        // Layout extractors write attofarads as 12.5a, and no capacitor is given in amperes.
        if (line.Kind == 'c' && value.Text is [.., >= '0' and <= '9', 'a']
            && SpiceNumber.TryParse($"{value.Text}f", out double atto))
            return element with { Value = atto };
        if (line.Kind == 'r')
            WarnOfCapitalM(line, value);
        Expression law = line.Bind(value);
        if (law is Constant && value.Name != "q")
            return element with { Value = line.Scope.Number(law, value) };
        if (line.Kind == 'c' && value.Name is null)
            line.Scope.Context.Warn(value.Location, $"The expression of '{line.LocalName}' is taken as a capacitance, and by "
                + "ngspice 39 as a charge. Write c= or q= before it.");
        return line.Kind == 'l' ? throw line.Error("has an inductance that varies, which is not supported")
            : element with { Behaviour = new Behaviour(value.Name == "q" ? 'q' : line.Kind, law) };
    }

    private static void WarnOfCapitalM(ElementLine line, Field value)
    {
        for (int step = 0; step < 4 && value.Expression is Symbol symbol && line.Scope.Source(symbol.Name) is { } source; step++)
            value = source;
        if (!value.Written.Contains('M', StringComparison.Ordinal))
            return;
        foreach (string word in value.Written.Split(" {}'\"()*/+-".ToCharArray()))
        {
            int m = word.IndexOf('M', StringComparison.Ordinal);
            if (m > 0 && !char.IsLetter(word[m - 1]) && SpiceNumber.TryParse(word, out double read)
                && SpiceNumber.TryParse($"{word[..m]}m", out double milli)
                && read < 2 * milli)
            {
                line.Scope.Context.Warn(value.Location,
                    $"'{word}' on resistor '{line.LocalName}' is read as milliohms, as in SPICE; "
                        + $"write {word[..m]}Meg for megohms.");
            }
        }
    }

    private static FlatElement Coupling(ElementLine line)
    {
        const string Needs = "two inductors and a coupling factor";
        string[] inductors = [line.Scope.Reference(line.NextWord(Needs).Text), line.Scope.Reference(line.NextWord(Needs).Text)];
        double coupling = line.Number(line.Take("k", "coefficient") ?? line.NextWord(Needs));
        return line.Finish() with { Value = coupling, References = inductors };
    }

    private FlatElement Switch(ElementLine line)
    {
        bool byCurrent = line.Kind == 'w';
        string needs = byCurrent ? "2 nodes, a voltage source to sense and a model" : "4 nodes and a model";
        line.ReadNodes(byCurrent ? 2 : 4);
        string[] sensed = byCurrent ? [line.Scope.Reference(line.NextWord(needs).Text)] : [];
        ModelCard model = models.Bind(line.Scope, line.Statement, line.NextWord(needs).Text, [byCurrent ? "csw" : "sw"]);
        return line.Finish() with { Model = model, References = sensed };
    }

    private FlatElement Diode(ElementLine line)
    {
        line.ReadNodes(2);
        if (line.Rest is [{ Name: null } third, { Name: null } fourth, ..]
            && !ModelBinder.Exists(line.Scope, third.Text) && ModelBinder.Exists(line.Scope, fourth.Text))
            throw line.Error($"has a thermal node, '{third}'; self-heating is not supported");
        ModelCard model = models.Bind(line.Scope, line.Statement, line.NextWord("2 nodes and a model").Text, ["d"]);
        ReadArea(line, model);
        // A level 1 diode's area is a plain factor.
        if (model.Parameters.GetValueOrDefault("level") == 3)
            Scale(line, ["l", "w", "pj", "perim", "lm", "wm", "lp", "wp"], ["area"]);
        return line.Finish() with { Model = model };
    }

    private FlatElement Bipolar(ElementLine line)
    {
        line.ReadNodes(3);
        if (line.Rest is [{ Name: null } fourth, { Name: null } fifth, ..]
            && (ModelBinder.Exists(line.Scope, fifth.Text) || !ModelBinder.Exists(line.Scope, fourth.Text) && fifth.Text != "off"
                && char.IsLetter(fifth.Text[0])))
        {
            line.ReadNodes(1);
        }
        ModelCard model = models.Bind(line.Scope, line.Statement, line.NextWord("3 or 4 nodes and a model").Text, ["npn", "pnp"]);
        ReadArea(line, model);
        return line.Finish() with { Model = model };
    }

    private static void ReadArea(ElementLine line, ModelCard model)
    {
        if (line.Word is { Text: not "off" })
            line.Parameters["area"] = line.Number(line.Next());
        line.ReadParameters(model);
    }

    private FlatElement Mosfet(ElementLine line)
    {
        line.ReadNodes(line.Rest is [_, _, _, var fourth, .. var after] && after is [] or [{ Name: not null }, ..]
            && ModelBinder.Exists(line.Scope, fourth.Text) ? 3 : 4);
        string name = line.NextWord("4 nodes and a model").Text;
        line.ReadParameters();
        var (values, scale) = (line.Parameters, line.Scope.Context.Scale);
        (double, double)? size = values.TryGetValue("l", out double length) && values.TryGetValue("w", out double width)
            ? (length * scale, width * scale / Math.Max(values.GetValueOrDefault("nf", 1), 1)) : null;
        ModelCard model = models.Bind(line.Scope, line.Statement, name, ["nmos", "pmos"], size);
        line.ReadParameters(model);
        Scale(line, ["l", "w", "pd", "ps", "sa", "sb", "sd", "sc"], ["ad", "as"]);
        return line.Nodes.Count == 4 ? line.Finish() with { Model = model } : throw line.Error("needs 4 nodes and a model");
    }

    private static void Scale(ElementLine line, ReadOnlySpan<string> lengths, ReadOnlySpan<string> areas)
    {
        double scale = line.Scope.Context.Scale;
        if (scale == 1)
            return;
        foreach (string name in line.Parameters.Keys.ToArray())
            line.Parameters[name] *= lengths.Contains(name) ? scale : areas.Contains(name) ? scale * scale : 1;
    }
}
