using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Catalog;

/// <summary>An open CMOS process for which there are transistor-level decks. Its model cards are not part of Chopsim.</summary>
public sealed class OpenProcess
{
    private static readonly string[] Gf180Passives = ["res", "mimcap", "moscap", "diode", "bjt"];

    private readonly string repository;
    private readonly string folder;
    private readonly string entryFile;

    private OpenProcess(string name, string title, string repository, string folder, string entryFile) =>
        (Name, Title, this.repository, this.folder, this.entryFile) = (name, title, repository, folder, entryFile);

    /// <summary>Every process.</summary>
    public static IReadOnlyList<OpenProcess> All { get; } =
    [
        new("gf180mcu", "GF180MCU", "globalfoundries-pdk-libs-gf180mcu_fd_pr", "gf180mcuD/libs.tech/ngspice/", "design.ngspice"),
        new("sky130", "SKY130", "skywater-pdk-libs-sky130_fd_pr", "sky130A/libs.tech/combined/continuous/", "sky130.lib.spice"),
    ];

    /// <summary>Its name on the command line: <c>gf180mcu</c> or <c>sky130</c>.</summary>
    public string Name { get; }

    /// <summary>Its name in a sentence.</summary>
    public string Title { get; }

    /// <summary>The core transistors' supply, V.</summary>
    internal double CoreSupply => IsSky130 ? 1.8 : 3.3;

    /// <summary>The unit of the sizes that the PDK's subcircuits take, m.</summary>
    internal double LengthUnit => IsSky130 ? 1e-6 : 1;

    private bool IsSky130 => Name == "sky130";

    /// <summary>The process of that name, in either case.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static OpenProcess Get(string name) =>
        All.FirstOrDefault(process => process.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"There is no process '{name}'.{Spelling.Suggest(name, All.Select(each => each.Name))} "
            + $"There are: {string.Join(", ", All.Select(each => each.Name))}.");

    /// <summary>The lines that read the transistors' models at a corner, or at the typical one.</summary>
    internal string ModelLines(string? corner) => IsSky130
        ? $".lib {folder}{entryFile} {corner ?? "tt"}"
        : $".include {folder}{entryFile}\n.lib {folder}sm141064.ngspice {corner ?? "typical"}";

    /// <summary>The lines that read every device's typical model: GF180MCU keeps its passives in sections of their own.</summary>
    internal string AllModelLines => IsSky130 ? ModelLines(null) : string.Join('\n',
        Gf180Passives.Select(kind => $".lib {folder}sm141064.ngspice {kind}_typical").Prepend(ModelLines(null)));

    /// <summary>Whether a netlist calls this process's transistors and does not define them.</summary>
    internal bool IsNeededBy(SubcircuitFile file)
    {
        string[] devices = IsSky130
            ? [DeviceName("nfet"), DeviceName("pfet"), "sky130_fd_pr__nfet_g5v0d10v5", "sky130_fd_pr__pfet_g5v0d10v5"]
            : ["nfet_03v3", "pfet_03v3", "nfet_05v0", "pfet_05v0", "nfet_06v0", "pfet_06v0"];
        return !devices.Any(file.Pins.ContainsKey)
            && devices.Any(device => file.Definitions.Contains($" {device}", StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The PDK's name for a transistor, which may be given without its prefix, or as plain nfet or pfet.</summary>
    internal string DeviceName(string device)
    {
        const string Prefix = "sky130_fd_pr__";
        string sized = device is "nfet" or "pfet" ? device + (IsSky130 ? "_01v8" : "_03v3") : device;
        return IsSky130 && !sized.StartsWith(Prefix, StringComparison.Ordinal) ? Prefix + sized : sized;
    }

    /// <summary>A deck that names the model files as an installed PDK does, with their paths on this machine instead.</summary>
    internal string WithLocalPaths(string deck, string? pdkRoot)
    {
        string found = FindModels(pdkRoot ?? Environment.GetEnvironmentVariable("PDK_ROOT")).Replace('\\', '/');
        return string.Join('\n', deck.Split('\n').Select(line => string.Join(' ', line.Split(' ').Select(Localise))));

        string Localise(string word) =>
            word.StartsWith(folder, StringComparison.Ordinal) ? $"\"{found}/{word[folder.Length..]}\"" : word;
    }

    private string FindModels(string? root)
    {
        string advice = $"Get them with 'git clone --depth 1 https://github.com/fossi-foundation/{repository}', then name that "
            + "folder, or an installed PDK's, with --pdk or $PDK_ROOT.";
        if (string.IsNullOrEmpty(root))
            throw new InputException($"This deck needs the model cards of {Title}. {advice}");
        IReadOnlyList<string> read;
        try
        {
            read = Deck.Parse($"{Title}\n.include {folder}{entryFile}\n", new DeckOptions { PdkRoot = root }, Name).Files;
        }
        catch (InputException error)
        {
            throw new InputException($"The model cards of {Title} were not found under '{root}'. {advice} ({error.Message})");
        }
        return Path.GetDirectoryName(read.First(path => path.EndsWith(entryFile, StringComparison.OrdinalIgnoreCase)))!;
    }
}
