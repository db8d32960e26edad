using System.CommandLine;
using System.Globalization;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands;

/// <summary>Options that mean the same in every command that has them. <see cref="Invocation"/> reads them by name.</summary>
internal static class CommonOptions
{
    public static void AddJsonOption(this Command command) =>
        command.Add(new Option<bool>("--json") { Description = "Print the results as JSON, in SI units." });

    /// <summary>Adds --html and --force.</summary>
    public static void AddHtmlOption(this Command command)
    {
        command.Add(new Option<string>("--html") { Description = "Also write a report with plots.", HelpName = "FILE" });
        command.AddForceOption();
    }

    public static void AddForceOption(this Command command) => command.Add(
        new Option<bool>("--force") { Description = "Replace an output file even if it is not an earlier output of that kind." });

    /// <summary>For a command that takes a built-in amplifier's name.</summary>
    public static void AddProcessOption(this Command command) => command.Add(new Option<string>("--process")
    {
        Description = "Take a built-in amplifier's transistor-level deck on this process.",
        HelpName = "gf180mcu|sky130",
    });

    public static void AddPdkOption(this Command command) => command.Add(new Option<string>("--pdk")
    {
        Description = "Where to look for model files that a deck names by another machine's path. Default: $PDK_ROOT.",
        HelpName = "DIR",
    });

    /// <summary>Adds --set, --pdk, --threads and --seed.</summary>
    public static void AddSimulationOptions(this Command command)
    {
        command.Add(new Option<string[]>("--set")
        {
            Description = "Override a .param. May be repeated.",
            HelpName = "NAME=VALUE",
        });
        command.AddPdkOption();
        command.Add(WholeNumber("--threads", "Threads to use; results do not depend on it. Default: every core.", 1, 1024));
        command.Add(WholeNumber("--seed", "Seed for random parameters.", 0, int.MaxValue));
    }

    /// <summary>An option whose value is an integer within limits; null when it is not given.</summary>
    public static Option<int?> WholeNumber(string name, string description, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most)
                return value;
            result.AddError($"{name} needs a whole number from {least} to {most}, not '{text}'.");
            return null;
        },
    };

    /// <summary>An option whose value is a SPICE number, such as 50m; null when it is not given.</summary>
    public static Option<double?> Number(string name, string description, string helpName) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
        {
            if (SpiceNumber.TryParse(result.Tokens[0].Value, out double value))
                return value;
            result.AddError($"{name} needs a number, such as 2.5 or 50m, not '{result.Tokens[0].Value}'.");
            return null;
        },
    };
}
