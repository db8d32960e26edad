using System.Globalization;
using System.Text;

namespace Chopsim.Tests.Differential;

/// <summary>Where a circuit's transistors come from.</summary>
public enum Cards
{
    Invented,
    Gf180,
    Sky130,
}

/// <summary>
/// A seeded circuit of three to five nodes on a frame of resistors and capacitors, with two to five other devices between them.
/// No two values are equal. Every name ends in the seed, so that several circuits can share a deck.
/// </summary>
internal sealed class RandomCircuit
{
    /// <summary>Seconds; the sources and the time constants are sized to it.</summary>
    public const double Span = 2e-6;

    private readonly Random random;
    private readonly Cards cards;
    private readonly StringBuilder text = new();
    private readonly List<string> nodes = [], currents = [];
    private readonly double supply;
    private int count;

    public RandomCircuit(Cards cards, int seed)
    {
        (this.cards, Seed, random) = (cards, seed, new Random(3 * seed + (int)cards));
        supply = cards == Cards.Gf180 ? 3.3 : 1.8;
        AddSources();
        for (int size = random.Next(3, 6); nodes.Count < size;)
            AddNode();
        Action[] others =
            [Inductor, Transformer, Source, Controlled, Controlled, Behavioural, Behavioural, Switch, Diode, Bipolar];
        for (int left = random.Next(2, 6); left > 0; left--)
            (random.NextDouble() < (cards == Cards.Invented ? 0.2 : 0.6) ? Mosfet : Pick(others))();
    }

    public int Seed { get; }

    public string Lines => text.ToString().Replace("#", $"_{Seed}");

    public string Input => $"vin_{Seed}";

    public string Output => $"v({nodes[^1].Replace("#", $"_{Seed}")})";

    public IEnumerable<string> Signals => nodes.Select(node => $"v({node})").Concat(currents.Select(name => $"i({name})"))
        .Select(signal => signal.Replace("#", $"_{Seed}"));

    /// <summary>The letters of the elements in it.</summary>
    public IEnumerable<char> Kinds => Lines.Split('\n').Where(line => line is [not '.', ..]).Select(line => line[0]);

    public bool HasMosfet => Kinds.Any(kind => kind is 'm' or 'x');

    private string Node => Pick([.. nodes]);

    private string NodeOrRail => random.Next(3) == 0 ? Pick("0", "vdd#") : Node;

    private string Level => Even(0.25 * supply, 0.7 * supply);

    private void AddSources()
    {
        string edge = Log(5e-9, 1e-7), waveform = Pick(
            $"sin({Level} {Log(1e-3, 0.6)} {Log(5e5, 3e6)} {Even(0, 2e-7)})",
            $"pulse({Level} {Level} {Log(2e-8, 2e-7)} {edge} {Log(5e-9, 1e-7)} {Even(2e-7, 4e-7)} {Even(7e-7, 1e-6)})",
            $"pwl(0 {Level} {Even(1e-7, 4e-7)} {Level} {Even(5e-7, 9e-7)} {Level} {Even(1e-6, 1.6e-6)} {Level})",
            $"exp({Level} {Level} {Even(1e-7, 3e-7)} {Log(3e-8, 3e-7)} {Even(8e-7, 1.2e-6)} {Log(3e-8, 3e-7)})");
        text.Append($"vdd# vdd# 0 {Show(supply)}\nvin# in# 0 dc {Level} ac 1 {waveform}\n");
        text.Append($"vck# ck# 0 dc 0 pulse(0 {Show(supply)} {Even(1e-7, 3e-7)} {edge} {edge} {Even(2e-7, 4e-7)} 8e-7)\n");
        text.Append("rdd# vdd# 0 1meg\nrck# ck# 0 1meg\n");
        currents.AddRange(["vdd#", "vin#"]);
    }

    private void AddNode()
    {
        string node = $"n{nodes.Count}#";
        Add('r', $"{node} {(nodes.Count == 0 ? "in#" : Node)} {Log(1e3, 2e5)}{Maybe(0.2, $" tc1={Even(-2e-3, 2e-3)}")}");
        if (random.Next(4) > 0)
            Add('r', $"{node} {Pick("0", "0", "vdd#")} {Log(5e3, 1e6)}{Maybe(0.2, " m=2")}");
        if (random.Next(5) > 0)
            Add('c', $"{node} 0 {Log(2e-14, 1e-11)}{Maybe(0.2, " m=3")}");
        if (nodes.Count > 0 && random.Next(3) == 0)
            Add('c', $"{node} {Node} {Log(2e-14, 3e-12)}");
        nodes.Add(node);
    }

    private void Inductor() => currents.Add(Winding());

    private void Transformer() => Add('k', $"{Winding()} {Winding()} {Even(-0.95, 0.95)}");

    private string Winding()
    {
        var (from, to) = Pair();
        return Add('l', $"{Behind(from)} {to} {Log(1e-4, 1e-2)}");
    }

    private void Source()
    {
        var (from, to) = Pair();
        if (random.Next(2) == 0)
            Add('i', $"{from} {to} dc {Even(-3e-6, 3e-6)} ac {Log(1e-7, 1e-5)} {Even(0, 180)} sin(0 {Log(1e-7, 3e-6)} 1.3meg)");
        else
            currents.Add(Add('v', $"{Behind(from)} {to} dc {Even(-0.5, 0.5)} ac {Even(0, 1)} {Even(-90, 90)}"));
    }

    private void Controlled()
    {
        var (control, driven) = Forward();
        switch (random.Next(4))
        {
            case 0:
                Add('e', $"{Behind(driven)} 0 {control} {Pick("0", "in#")} {Even(-3, 3)}");
                break;
            case 1:
                Add('g', $"{driven} {Pick("0", "vdd#")} {control} {Pick("0", "in#")} {Even(-1e-5, 1e-5)}");
                break;
            case 2:
                Add('f', $"{driven} 0 {Sensor(control)} {Even(-1, 1)}");
                break;
            default:
                Add('h', $"{Behind(driven)} 0 {Sensor(control)} {Even(-5e4, 5e4)}");
                break;
        }
    }

    private void Behavioural()
    {
        var (control, driven) = Forward();
        string x = $"(v({control})-{Level})", law = Pick(
            $"tanh({Log(1, 20)}*{x})", $"{x}*v(in#)", $"exp(-{x}*{x})", $"sqrt(1+{x}*{x})", $"abs({x})", $"max({x},0.1)",
            $"min({x},v(in#))", $"sin(3*{x})", $"ln(2+atan({x}))", $"{x}/(1+abs({x}))", $"({x}+0.2*sin(4e6*time))",
            $"(v(in#)>{Level} ? {x} : 0.3)", $"uramp({x})", $"(v(ck#)>0.9 && v(in#)<{Level} ? 1 : -{x})");
        switch (random.Next(5))
        {
            case 0 or 1:
                Add('b', $"{Behind(driven)} 0 v={Even(-1.5, 1.5)}*{law}");
                break;
            case 2 or 3:
                Add('b', $"{driven} 0 i={Even(-5e-6, 5e-6)}*{law}");
                break;
            default:
                Add('c', $"{driven} 0 c='{Log(1e-13, 3e-12)}*(1.2+tanh(v({driven})-{Level}))'");
                break;
        }
    }

    // Open at the operating point, since ngspice takes every switch as open in its small-signal analyses.
    private void Switch()
    {
        var (from, to) = Pair();
        string resistances = $"ron={Log(1e3, 1e5)} roff={Log(1e7, 1e10)}";
        if (random.Next(2) == 0)
            Add('s', $"{from} {to} ck# 0 {Model($"sw vt={Level} vh={Pick("0", Even(0, 0.3))} {resistances}")}");
        else
            Add('w', $"{from} {to} {Sensor("ck#", "1e5")} "
                + Model($"csw it={Even(5e-6, 1e-5)} ih={Even(0, 2e-6)} {resistances}"));
    }

    private void Diode()
    {
        var (from, to) = Pair();
        string card = $"d is={Log(1e-16, 1e-12)} n={Even(1, 1.6)} cjo={Log(1e-14, 1e-12)} vj={Even(0.6, 0.9)} m={Even(0.3, 0.5)}"
            + Maybe(0.5, $" tt={Log(1e-10, 1e-8)}") + Maybe(0.5, $" kf={Log(1e-16, 1e-13)} af={Even(1, 1.3)}");
        // ngspice scales the noise of a series resistance by the area twice.
        Add('d', (random.Next(2) == 0 ? $"{from} {to} " : $"{to} {from} ")
            + (random.Next(2) == 0 ? Model($"{card} rs={Log(1, 300)}") : $"{Model(card)} area={Even(0.5, 4)}"));
    }

    private void Bipolar()
    {
        var (control, driven) = Forward();
        var (type, rail) = Pick(("npn", "0"), ("pnp", "vdd#"));
        string card = $"{type} is={Log(1e-17, 1e-15)} bf={Log(20, 300)} br={Even(0.5, 5)} vaf={Log(10, 100)}"
            + $" ikf={Log(1e-4, 1e-2)} cje={Log(1e-14, 3e-13)} cjc={Log(1e-14, 2e-13)} tf={Log(1e-11, 1e-9)}"
            + Maybe(0.5, $" rb={Log(10, 500)} re={Log(1, 20)} rc={Log(5, 100)}")
            + Maybe(0.5, $" ise={Log(1e-16, 1e-14)} tr={Log(1e-10, 1e-8)} kf={Log(1e-15, 1e-13)}");
        string basePin = control == "in#" ? Behind(control) : control;
        Add('q', $"{driven} {basePin} {(random.Next(2) == 0 ? rail : Behind(rail))} {Model(card)}{Maybe(0.3, " m=2")}");
    }

    private void Mosfet()
    {
        var (control, driven) = Forward();
        var (type, rail) = Pick(('n', "0"), ('p', "vdd#"));
        string source =
            random.Next(4) switch { 0 => Behind(rail), 1 => Pick([.. nodes.Where(node => node != driven)]), _ => rail };
        string pins = $"{driven} {Pick(control, control, control, driven, "ck#")} {source} {rail}";
        double unit = cards == Cards.Sky130 ? 1 : 1e-6, width = unit * Math.Exp(3 * random.NextDouble());
        double area = 0.3 * unit * width, perimeter = 2 * width + 0.6 * unit;
        string size = $"w={Show(width)} l={Log(0.5 * unit, 4 * unit)} ad={Show(area)} as={Show(1.1 * area)} pd={Show(perimeter)} "
            + $"ps={Show(perimeter)} nrd={Even(0.02, 0.3)} nrs={Even(0.02, 0.3)}{Maybe(0.3, " nf=2")}{Maybe(0.2, " m=2")}";
        string mismatch = $"delvto={Even(-0.02, 0.02)} mulu0={Even(0.95, 1.05)}";
        if (cards == Cards.Sky130)
            Add('x', $"{pins} sky130_fd_pr__{type}fet_{Pick("01v8", "01v8_lvt", "g5v0d10v5")} {size}");
        else if (cards == Cards.Gf180 && random.Next(2) == 0)
            Add('x', $"{pins} {type}fet_03v3 {size}");
        else
            Add('m', $"{pins} {(cards == Cards.Gf180 ? $"{type}fet_03v3" : Model(MosfetCard(type)))} {size} {mismatch}");
    }

    private string MosfetCard(char type) =>
        $"{type}mos level=54 version={Pick("4.5", "4.6.5", "4.7", "4.8")} vth0={(type == 'p' ? "-" : "")}{Even(0.3, 0.7)} "
        + $"toxe={Even(3e-9, 8e-9)} mobmod={random.Next(3)} xpart={Pick("0", "0.5", "1")} rsh={Pick("0", Log(5, 100))} "
        + Pick("", "rgatemod=1 rshg=5", "rbodymod=1", "fnoimod=0 kf=1e-27", "alpha0=1e-6 beta0=12", "rdsmod=1");

    // A control and a later node, so that most gain leads forward and the circuit has one state.
    private (string Control, string Driven) Forward()
    {
        int driven = random.Next(nodes.Count), control = random.Next(-1, driven);
        return (control < 0 ? "in#" : nodes[control], nodes[driven]);
    }

    private (string From, string To) Pair()
    {
        string from = Node, to = NodeOrRail;
        return (from, to == from ? "0" : to);
    }

    // A new node behind a resistor, which keeps voltage sources and inductors out of loops.
    private string Behind(string node)
    {
        string inner = $"s{count}#";
        Add('r', $"{node} {inner} {Log(2e3, 1e5)}");
        return inner;
    }

    private string Sensor(string node, string ohms = null)
    {
        string inner = $"s{count}#";
        Add('r', $"{node} {inner} {ohms ?? Log(5e4, 5e5)}");
        return Add('v', $"{inner} 0 0");
    }

    private string Model(string card)
    {
        string name = $"card{count++}#";
        text.Append($".model {name} {card}\n");
        return name;
    }

    private string Add(char letter, string rest)
    {
        string name = $"{letter}{count++}#";
        text.Append($"{name} {rest}\n");
        return name;
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private string Maybe(double chance, string words) => random.NextDouble() < chance ? words : "";

    private string Even(double low, double high) => Show(low + (high - low) * random.NextDouble());

    private string Log(double low, double high) => Show(low * Math.Pow(high / low, random.NextDouble()));

    private static string Show(double value) => value.ToString("G5", CultureInfo.InvariantCulture);
}
