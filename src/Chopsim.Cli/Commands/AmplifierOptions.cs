using System.CommandLine;
using Chopsim.Amplifiers.Bench;
using Chopsim.Netlists;

namespace Chopsim.Cli.Commands;

/// <summary>The <c>.amplifier</c> card's keys as options, for every command that puts an amplifier on the bench.</summary>
internal sealed class AmplifierOptions
{
    private static readonly (string Name, string Value, string Description)[] Terminals =
    [
        ("input", "P,M", "The input nodes, or one node. The bench replaces the ideal sources that drive them."),
        ("output", "P,M", "The output nodes, or one node."),
        ("supply", "V,...", "The voltage sources that power the amplifier."),
        ("band", "LOW,HIGH", "The signal band in Hz. Default: 1,100."),
        ("common-mode", "VOLTS", "The inputs' DC level. Default: the deck's own."),
        ("chop", "HZ", "The chopping frequency. Default: the clock of the input switches."),
        ("electrode", "KIND", "wet, dry, noncontact, R,C or Rseries,R,C. The amplifier must be stable behind it."),
        ("imbalance", "FRACTION", "How far the two electrodes' impedances differ. Default: 20%."),
    ];

    private static readonly (string Name, string Value, string Description)[] Conditions =
    [
        ("impedance-at", "HZ", "Where input impedance and signal loss are read. Default: 10."),
        ("density-at", "HZ", "Where noise density is read. Default: 100, or the nearest in the band."),
        ("rejection-at", "HZ", "Where CMRR and PSRR are read. Default: 50, or the nearest in the band."),
        ("crosstalk-at", "HZ", "Where crosstalk is read. Default: 100, or the nearest in the band."),
        ("thd-at", "HZ", "The tone for THD. Default: the top of the band's flat part."),
        ("thd-input", "VPP", "The input for THD, peak to peak. Default: 2m."),
        ("common-mode-at", "HZ", "The tone for common-mode tolerance. Default: 1/20 of the clock, or less."),
        ("mismatch", "ELEMENT,...", "The elements raised for CMRR and PSRR with mismatch. Default: one of each equal pair."),
        ("mismatch-by", "FRACTION", "How far they are raised. Default: 0.1%."),
        ("source-imbalance", "OHMS", "A further mismatch, in series with one input. Default: 1k, or 0 with --mismatch."),
        ("loop", "NAME=V,V", "Measure a loop's margins at these 0 V sources. May be repeated."),
        ("cmloop", "NAME=V,V", "The same for a common-mode loop."),
    ];

    private readonly Option<string[]>[] options;

    /// <param name="command">The command that gets the options.</param>
    /// <param name="conditions">Whether it also gets those that only a datasheet's figures depend on.</param>
    public AmplifierOptions(Command command, bool conditions = true)
    {
        options = [.. Terminals.Concat(conditions ? Conditions : []).Select(key =>
            new Option<string[]>($"--{key.Name}") { HelpName = key.Value, Description = key.Description })];
        Array.ForEach(options, command.Add);
    }

    /// <summary>The deck's <c>.amplifier</c> cards, with the options given in place of their keys.</summary>
    public AmplifierSetup Read(Invocation call, Deck deck) => AmplifierSetup.Read(deck, Overrides(call));

    /// <summary>The options given, as keys of the card.</summary>
    public Dictionary<string, string> Overrides(Invocation call)
    {
        var overrides = new Dictionary<string, string>();
        foreach (Option<string[]> option in options)
        {
            string key = option.Name[2..].Replace('-', '_');
            string[] values = call.Value(option) ?? [];
            if (key is "loop" or "cmloop")
            {
                foreach (string[] parts in values.Select(value => value.Split('=', 2)))
                    overrides[$"{key}_{(parts.Length > 1 ? parts[0] : parts[0].Split(',')[0])}"] = parts[^1];
            }
            else if (values.Length > 0)
                overrides[key] = key is "supply" or "mismatch" ? string.Join(',', values) : values[^1];
        }
        return overrides;
    }
}
