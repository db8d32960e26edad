using Chopsim.Amplifiers.Bench.Subcircuits;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Amplifiers.Processes;
using Chopsim.Netlists;

namespace Chopsim.Amplifiers.Bench;

/// <summary>A testbench for a subcircuit that has none, such as an extracted layout: what to connect to each pin.</summary>
/// <param name="Name">The subcircuit.</param>
public sealed record SubcircuitSetup(string Name)
{
    /// <summary>The positive and negative input pins, or one pin. They rest halfway between the supplies.</summary>
    public IReadOnlyList<string> Input { get; init; } = [];

    /// <summary>The positive and negative output pins, or one pin.</summary>
    public IReadOnlyList<string> Output { get; init; } = [];

    /// <summary>Every other pin's connection, by the pin's name in either case.</summary>
    public IReadOnlyDictionary<string, PinConnection> Pins { get; init; } = new Dictionary<string, PinConnection>();

    /// <summary>
    /// The process whose models to load. Null goes by the devices' names, unless the file or <see cref="Models"/> has models.
    /// </summary>
    public OpenProcess? Process { get; init; }

    /// <summary>Further model files, each with the <c>.lib</c> section to read, or with null to include all of it.</summary>
    public IReadOnlyList<(string File, string? Section)> Models { get; init; } = [];

    /// <summary>
    /// A process corner, such as <c>ss</c> or <c>ss+res_ff</c>. Null keeps the typical one, or the sections named.
    /// </summary>
    public string? Corner { get; init; }

    /// <summary>
    /// The subcircuit on its testbench, with an <c>.amplifier</c> card. Each pin's voltage, current or load is a parameter,
    /// <c>pin_NAME</c>.
    /// </summary>
    /// <param name="path">The file that defines it, which is not changed.</param>
    /// <param name="options">Parameters to override, and where the PDK is.</param>
    /// <exception cref="InputException">The file is wrong, a pin is unknown or unconnected, or the models are
    /// missing.</exception>
    public Deck Load(string path, DeckOptions? options = null)
    {
        options ??= new DeckOptions();
        var file = SubcircuitFile.Load(path, options);
        string harness = new Harness(this, file, path).Text();
        OpenProcess? process = Process
            ?? (Models.Count > 0 ? null : OpenProcess.All.FirstOrDefault(each => each.IsNeededBy(file)));
        IEnumerable<string> models = Models.Select(model =>
            $"{(model.Section is null ? ".include" : ".lib")} \"{Located(model.File)}\" {model.Section}");
        Deck deck = Deck.Parse(
            string.Join('\n',
                [file.Definitions, process?.WithLocalPaths(process.AllModelLines, options.PdkRoot), .. models, harness]),
            options, path);
        return Corner is null ? deck : ProcessCorners.Apply(deck, Corner);
    }

    // A deck's own includes are found beside it; a path from the caller is meant from the working folder.
    private static string Located(string file) => File.Exists(file) ? Path.GetFullPath(file) : file;
}
