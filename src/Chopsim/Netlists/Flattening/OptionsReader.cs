using Chopsim.Netlists.Syntax;

namespace Chopsim.Netlists.Flattening;

/// <summary>Reads <c>.options</c> and <c>.temp</c>.</summary>
internal static class OptionsReader
{
    private static readonly string[] Used =
        ["gmin", "reltol", "abstol", "vntol", "rshunt", "cshunt", "scale", "temp", "tnom", "seed", "passivecaps"];

    // These act through the script's variables of the same names.
    private static readonly string[] OfScripts =
        ("savecurrents savecurrents_bsim3 savecurrents_bsim4 savecurrents_mos1 nosavecurrents keepopinfo interp sqrnoise "
        + "filetype numdgt units wr_vecnames wr_singlescale appendwrite nfreqs specwindow specwindoworder noprintscale "
        + "rawfile").Split(' ');

    // These steer another simulator's solver or printing; the exact answer does not depend on them.
    private static readonly string[] Harmless =
        ("method maxord xmu trtol xtrtol chgtol pivtol pivrel itl1 itl2 itl3 itl4 itl5 itl6 gminsteps srcsteps noopiter noopac "
        + "klu sparse parser acct noacct list node nomod nopage noinit opts post probe ingold brief maxwarns seedinfo nomodcheck "
        + "ng_nomodcheck num_threads limpts limtim lvltim lvlcod cptime accurate runlvl measdgt plotwinsize width reldv absdv "
        + "nodedamping gminfactor unwrap ngbehavior nobreak noreflect norefvalue convstep convabsstep maxevtiter maxopalter "
        + "noopalter nostepsizelimit fourgridsize enable_noisy_r notrnoise").Split(' ');

    private static readonly string[] Unimplemented =
        ("defl defw defad defas defm scalm gshunt rseries badmos3 trytocompact ramptime epsmin no_auto_gnd keep#branch "
        + "measoutfile noclobber strict_errorhandling nosubckt noparse nobjthack modelcard substart subend subinvoke").Split(' ');

    public static bool IsUsed(string name) => Used.Contains(name);

    /// <summary>The options that the engine uses. <c>.temp</c> overrides the option <c>temp</c>, in any order.</summary>
    public static Dictionary<string, double> Read(IReadOnlyList<Statement> cards, Scope scope)
    {
        var options = new Dictionary<string, double>();
        foreach (Field field in cards.Where(card => card.Keyword == ".options").SelectMany(card => card.Fields.Skip(1)))
            ReadOption(field, scope, options);
        foreach (Statement card in cards.Where(card => card.Keyword == ".temp"))
            ReadTemperature(card, scope, options);
        return options;
    }

    /// <summary>The warning for an option or a variable that would change ngspice's results, and does not change these.</summary>
    public static string? Unheeded(string name, string value) => (name, value) switch
    {
        ("autostop", not "0") => "Option 'autostop' is ignored: a transient runs to its stop time, whatever it has measured.",
        ("warn", not "0") => "Option 'warn' is ignored: the devices' safe operating areas are not checked.",
        ("wnflag", "0") => "Option wnflag=0 is ignored: a transistor's bin is always chosen by w/nf.",
        ("polydegree", not "1") => "'polydegree' is ignored: interpolation is always along straight lines.",
        ("dpolydegree", not "2") => "'dpolydegree' is ignored: a derivative is always that of a parabola.",
        _ => Unimplemented.Contains(name)
            ? $"Option '{name}' is not implemented and is ignored; results may differ from ngspice's." : null,
    };

    /// <summary>The warning that an option earns, if any.</summary>
    public static string? Caveat(string name, string value)
    {
        string[] known = [.. Used, .. OfScripts, .. Harmless, "autostop", "warn", "wnflag", "polydegree", "dpolydegree"];
        return Unheeded(name, value)
            ?? (known.Contains(name) ? null : $"Unknown option '{name}' is ignored.{Spelling.Suggest(name, known)}");
    }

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
        else if (name == "passivecaps")
        {
            options[name] = field.Name is null ? 1 : scope.Number(field, name);
        }
        else if (IsUsed(name))
        {
            double value = field.Name is null ? throw new InputException(field.Location, $"Option '{name}' needs a value.")
                : Check(name, scope.Number(field, name), field.Location);
            if (name == "scale" && options.GetValueOrDefault(name, value) is var earlier && earlier != value)
                scope.Context.Warn(field.Location,
                    $"scale={value:G6} replaces scale={earlier:G6} for every element; ngspice 39 would keep the first.");
            options[name] = value;
        }
        else if (Caveat(name, field.Text) is { } caveat)
        {
            scope.Context.Warn(field.Location, caveat);
        }
    }
}
