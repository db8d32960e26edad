using System.Runtime.CompilerServices;
using Chopsim.Netlists;
using static Chopsim.Devices.Bsim4.ParameterTable;

namespace Chopsim.Devices.Bsim4;

/// <summary>A BSIM4 card with its defaults filled in.</summary>
internal sealed class Model
{
    private const int Terms = 4;
    private readonly double[] terms = new double[Entries.Length * Terms];
    private readonly bool[] given = new bool[Entries.Length * Terms];
    private readonly Dictionary<(double Length, double Width), Size> sizes = [];

    public Model(ModelCard card, CircuitBuilder builder)
    {
        Card = card;
        if (card.Type is not ("nmos" or "pmos"))
            throw Fault($"a MOSFET needs a model of type nmos or pmos, not {card.Type}");
        RequireBsim4();
        Polarity = card.Type == "nmos" ? 1 : -1;
        foreach ((string name, double value) in card.Parameters)
        {
            if (Spellings.TryGetValue(name, out var place))
            {
                terms[place.Parameter * Terms + place.Term] = value;
                given[place.Parameter * Terms + place.Term] = true;
            }
            else
            {
                string hint = Spelling.Suggest(name, Spellings.Keys);
                builder.Warn(card.Location, $"model {card.Name}: BSIM4 has no parameter '{name}', so it is ignored.{hint}");
            }
        }
        // Version 4.5 has one set of these for both ends.
        IsVersion45 = Given("version") && this["version"] < 4.6;
        if (IsVersion45)
            Forget(builder, "agisl", "bgisl", "cgisl", "egisl", "aigs", "bigs", "cigs", "aigd", "bigd", "cigd", "dlcigd");
        FillDefaults();
        Default("toxe", Given("toxp") ? this["toxp"] + this["dtox"] : this["toxe"]);
        Default("toxp", this["toxe"] - (Given("toxe") ? this["dtox"] : 0));
        OxideCapacitance = this["epsrox"] * Constants.VacuumPermittivity / this["toxe"];
        DeriveDefaults(builder.Netlist.NominalTemperature);
        Check();
    }

    public ModelCard Card { get; }

    /// <summary>1 for NMOS, -1 for PMOS.</summary>
    public int Polarity { get; }

    /// <summary>Versions up to 4.5 share one set of equations.</summary>
    public bool IsVersion45 { get; }

    /// <summary>Coxe, F/m².</summary>
    public double OxideCapacitance { get; }

    public double this[string name] => terms[Place(name)];

    public bool Given(string name) => given[Place(name)];

    public InputException Fault(string cause) => new(Card.Location, $"model {Card.Name}: {cause}");

    /// <summary>The parameters of a finger of the drawn size.</summary>
    public Size At(double length, double width)
    {
        if (!sizes.TryGetValue((length, width), out Size? size))
            sizes.Add((length, width), size = new Size(this, length, width));
        return size;
    }

    /// <summary>Every parameter's value at an effective length and width, in the table's order.</summary>
    public double[] Bin(double length, double width)
    {
        double unit = this["binunit"] == 1 ? 1e-6 : 1, perLength = unit / length, perWidth = unit / width;
        double[] values = new double[Entries.Length];
        for (int i = 0, at = 0; i < values.Length; i++, at += Terms)
            values[i] = terms[at] + terms[at + 1] * perLength + terms[at + 2] * perWidth + terms[at + 3] * perLength * perWidth;
        return values;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Place(string name) => Places[name] * Terms;

    private void RequireBsim4()
    {
        double level = Card.Parameters.GetValueOrDefault("level", 1);
        if (level is 14 or 54)
            return;
        string family = level is 8 or 49 ? " (BSIM3)" : "";
        throw Fault($"MOSFET level={level}{family} is not supported; only BSIM4 (level 14 or 54) is");
    }

    private void Forget(CircuitBuilder builder, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (Given(name))
                builder.Warn(Card.Location, $"model {Card.Name}: '{name}' needs BSIM4 version 4.6 or later, so it is ignored");
            given.AsSpan(Place(name), Terms).Clear();
        }
    }

    private void FillDefaults()
    {
        for (int i = 0; i < Entries.Length; i++)
        {
            Entry entry = Entries[i];
            if (entry.SameAs is null)
            {
                if (!given[i * Terms])
                    terms[i * Terms] = Polarity > 0 ? entry.Nmos : entry.Pmos;
                continue;
            }
            // DSUB and CKAPPAD follow only the plain term of their source.
            int source = Places[entry.SameAs], count = entry.Name is "dsub" or "ckappad" ? 1 : Terms;
            for (int term = 0; term < count; term++)
            {
                if (!given[i * Terms + term])
                    terms[i * Terms + term] = terms[source * Terms + term];
            }
        }
    }

    private void DeriveDefaults(double nominalTemperature)
    {
        Default("tnom", nominalTemperature);
        Default("cf", 2 * this["epsrox"] * Constants.VacuumPermittivity / Math.PI * Math.Log(1 + 0.4e-6 / this["toxe"]));
        bool fromOverlap = Given("dlc") && this["dlc"] > 0;
        Default("cgso", fromOverlap ? this["dlc"] * OxideCapacitance - this["cgsl"] : 0.6 * this["xj"] * OxideCapacitance);
        Default("cgdo", fromOverlap ? this["dlc"] * OxideCapacitance - this["cgdl"] : 0.6 * this["xj"] * OxideCapacitance);
        Default("cgbo", 2 * this["dwc"] * OxideCapacitance);
        if (IsVersion45)
            Default("ud", 1e14);
        if (this["mobmod"] == 1)
        {
            Default("uc", -0.0465);
            Default("uc1", -0.056);
        }
        if (this["mobmod"] == 2)
            Default("ua", 1e-15);

        // Doping too large to be per cm³ is per m³.
        foreach (var (name, largest) in (ReadOnlySpan<(string, double)>)[("ndep", 1e20), ("nsd", 1e23), ("ngate", 1e23)])
        {
            foreach (ref double term in terms.AsSpan(Place(name), Terms))
                term *= term > largest ? 1e-6 : 1;
        }
    }

    private void Default(string name, double value)
    {
        if (!Given(name))
            terms[Place(name)] = value;
    }

    private void Check()
    {
        foreach (string name in (ReadOnlySpan<string>)["toxe", "toxp", "toxm", "toxref", "epsrox", "njs", "njd"])
        {
            if (!(this[name] > 0))
                throw Fault($"{name} must be positive, but is {this[name]:G4}");
        }
        foreach (string name in (ReadOnlySpan<string>)["lambda", "dvtp2", "dvtp5", "teta0", "tnfactor", "tvoffcv", "jtweff"])
        {
            if (terms.AsSpan(Place(name), Terms).ContainsAnyExcept(0))
                throw Fault($"the effect of BSIM4's parameter {name} is not implemented, so it must be 0");
        }
    }
}
