using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Reads <c>.options</c> and <c>.temp</c>.</summary>
internal static class OptionsReader
{
    private static readonly string[] Used =
        ["gmin", "reltol", "abstol", "vntol", "rshunt", "cshunt", "scale", "temp", "tnom", "seed"];

    // These steer another simulator's solver or printing; the exact answer does not depend on them.
    private static readonly string[] Harmless =
        ("method maxord xmu trtol chgtol pivtol pivrel itl1 itl2 itl3 itl4 itl5 itl6 gminsteps srcsteps "
        + "noopiter noopac klu sparse parser acct noacct list node nomod nopage noinit opts numdgt post probe ingold "
        + "brief warn maxwarns "
        + "savecurrents savecurrents_bsim3 savecurrents_bsim4 savecurrents_mos1 keepopinfo interp filetype seedinfo nomodcheck "
        + "ng_nomodcheck num_threads wnflag limpts limtim lvltim lvlcod cptime accurate runlvl measdgt "
        + "plotwinsize width reldv absdv "
        + "nodedamping gminfactor autostop unwrap units ngbehavior wr_vecnames wr_singlescale appendwrite nobreak noreflect "
        + "norefvalue").Split(' ');

    private static readonly string[] Unimplemented =
        ["defl", "defw", "defad", "defas", "defm", "scalm", "gshunt", "rseries", "badmos3", "trytocompact", "ramptime",
            "sqrnoise", "epsmin"];

    public static bool IsUsed(string name) => Used.Contains(name);

    /// <summary>The options that the engine uses; <c>.temp</c> is the option <c>temp</c>.</summary>
    public static Dictionary<string, double> Read(IEnumerable<Statement> cards, Scope scope)
    {
        var options = new Dictionary<string, double>();
        foreach (Statement card in cards)
        {
            if (card.Keyword == ".temp")
                ReadTemperature(card, scope, options);
            else if (card.Keyword == ".options")
                Array.ForEach(card.Fields[1..], field => ReadOption(field, scope, options));
        }
        return options;
    }

    /// <summary>The warning that an option earns, if any.</summary>
    public static string? Caveat(string name) =>
        Used.Contains(name) || Harmless.Contains(name) ? null : Unimplemented.Contains(name)
        ? $"Option '{name}' is not implemented and is ignored; results may differ from ngspice's."
        : $"Unknown option '{name}' is ignored.{Spelling.Suggest(name, [.. Used, .. Harmless])}";

    public static double Check(string name, double value, SourceLocation location) =>
        name is "temp" or "tnom" ? CheckTemperature(value, location)
        : name == "seed" || value > 0 || (value == 0 && name is "gmin" or "cshunt") ? value
        : throw new InputException(location, $"Option '{name}' must be positive.");

    public static double CheckTemperature(double celsius, SourceLocation? location)
    {
        string cause = $"A temperature of {celsius:G6} °C is not above absolute zero.";
        return celsius > -Physics.ZeroCelsius && double.IsFinite(celsius) ? celsius
            : throw (location is { } line ? new InputException(line, cause) : new InputException(cause));
    }

    private static void ReadTemperature(Statement card, Scope scope, Dictionary<string, double> options)
    {
        Field[] values = card.Fields[0].Name is null ? card.Fields[1..] : card.Fields;
        if (values.Length == 0)
            throw card.Error(".temp needs a temperature in °C.");
        options["temp"] = CheckTemperature(scope.Number(values[0], ".temp"), card.Location);
        if (values.Length > 1)
            scope.Context.Warn(
                card.Location, "Only the first temperature of .temp is used; write .step temp list ... to run them all.");
    }

    private static void ReadOption(Field field, Scope scope, Dictionary<string, double> options)
    {
        string name = field.Name ?? field.Text;
        if (name == "seed" && field.Text == "random")
        {
            scope.Context.Warn(field.Location, "seed=random is ignored so that a run can be repeated; vary --seed instead.");
        }
        else if (IsUsed(name))
        {
            options[name] = field.Name is null ? throw new InputException(field.Location, $"Option '{name}' needs a value.")
                : Check(name, scope.Number(field, name), field.Location);
        }
        else if (Caveat(name) is { } caveat)
        {
            scope.Context.Warn(field.Location, caveat);
        }
    }
}
