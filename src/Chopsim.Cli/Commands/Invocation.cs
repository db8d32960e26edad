using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Encodings.Web;
using System.Text.Json;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Analyses;
using Chopsim.Cli.Reports;
using Chopsim.Netlists;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

/// <summary>One run of a command: its arguments, and where its results, warnings and progress go.</summary>
internal sealed class Invocation(ParseResult parsed, StreamWriter output, Messages messages, CancellationToken cancellation)
{
    private const int JsonSchema = 1;

    // A sweep's results file and a new deck are checked by their commands. A null command stands for all.
    private static readonly (string? Command, string Option, OutputKind Kind)[] Outputs =
    [
        (null, "--html", OutputKind.Page), ("run", "--rawfile", OutputKind.Raw), ("run", "--output", OutputKind.Log),
        ("design", "--out", OutputKind.SizedDeck), ("sweep", "--csv", OutputKind.SweepTable),
        ("play", "--out", OutputKind.Recording), ("signal", "--out", OutputKind.Recording),
    ];

    private readonly List<string> warnings = [];
    private readonly HashSet<string> warned = [];

    public CancellationToken Cancellation => cancellation;

    public IProgress<string> Progress => messages;

    /// <summary>Standard output. Asking for it takes the progress line away, so ask when the work is done.</summary>
    public TextWriter Out
    {
        get
        {
            messages.ClearProgress();
            return output;
        }
    }

    public bool Json => Common<bool>("--json");

    public string? Html => Common<string>("--html");

    public bool Force => Common<bool>("--force");

    public string? Process => Common<string>("--process");

    /// <summary>The warnings given so far.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The options on the command line, each with words that give it again.</summary>
    public IEnumerable<(string Name, string[] Words)> GivenOptions =>
        from given in parsed.CommandResult.Children.OfType<OptionResult>()
        where !given.Implicit
        select (given.Option.Name,
            given.Tokens.Select(token => $"{given.Option.Name}={token.Value}").DefaultIfEmpty(given.Option.Name).ToArray());

    public T? Value<T>(Option<T> option) => parsed.GetValue(option);

    public T Value<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>Refuses, before any work, an output option that would destroy some other file.</summary>
    public void CheckOutputs()
    {
        string[] inputs = [.. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(given => given.Tokens)
            .Select(token => token.Value).Append(Common<string>("--spec") ?? "")];
        foreach (var (command, option, kind) in Outputs)
        {
            if ((command is not null && command != parsed.CommandResult.Command.Name) || Common<string>(option) is not { } path)
                continue;
            OutputFile.Check(path, inputs);
            kind.Check(path, Force);
        }
    }

    /// <summary>The same for the files that are about to be written into the folders of --svg and --csv.</summary>
    public void CheckPlotFiles(string? svgFolder, string? csvFolder, IEnumerable<Plot> plots, params string[] tables)
    {
        string[] names = [.. plots.Select(plot => plot.Name)];
        Check(svgFolder, names, ".svg", OutputKind.Picture);
        Check(csvFolder, [.. names, .. tables], ".csv", OutputKind.PlotTable);

        void Check(string? folder, string[] files, string ending, OutputKind kind)
        {
            foreach (string path in folder is null ? []
                : files.Select(file => Path.Combine(folder, file + ending)).Where(Path.Exists))
                kind.Check(path, Force);
        }
    }

    /// <summary>From --set, --pdk and --seed.</summary>
    public DeckOptions DeckOptions()
    {
        string? pdk = Common<string>("--pdk");
        if (pdk is not null && !Directory.Exists(pdk))
            throw new InputException($"--pdk names '{pdk}', which is not a folder.");
        pdk ??= Environment.GetEnvironmentVariable("PDK_ROOT") is { Length: > 0 } root ? root : null;
        var options = new DeckOptions { PdkRoot = pdk, Parameters = Settings(), Files = BlockLibrary.Files };
        return Common<int?>("--seed") is { } seed ? options with { Seed = seed } : options;
    }

    /// <summary>From --threads and --seed, with progress and Ctrl-C.</summary>
    public SimulationOptions SimulationOptions()
    {
        var options = new SimulationOptions { Progress = messages, Cancellation = cancellation };
        return options with
        {
            Threads = Common<int?>("--threads") ?? options.Threads,
            Seed = Common<int?>("--seed") ?? options.Seed,
        };
    }

    /// <summary>Prints each new warning on standard error, and keeps it for <see cref="WriteJson"/>.</summary>
    public void Warn(params IEnumerable<string> texts)
    {
        lock (warnings)
        {
            foreach (string text in texts.Where(warned.Add))
            {
                warnings.Add(text);
                messages.WriteLine($"warning: {text}");
            }
        }
    }

    /// <summary>Prints a remark on standard error, such as the name of a file that was written.</summary>
    public void Note(string text) => messages.WriteLine(text);

    /// <summary>Prints one object: the schema, the warnings so far, and the members that the body writes.</summary>
    public void WriteJson(Action<Utf8JsonWriter> body, bool indented = true)
    {
        Out.Flush();
        var options = new JsonWriterOptions
        {
            Indented = indented,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(output.BaseStream, options))
        {
            json.WriteStartObject();
            json.WriteNumber("schema", JsonSchema);
            json.WriteStartArray("warnings");
            warnings.ForEach(json.WriteStringValue);
            json.WriteEndArray();
            body(json);
            json.WriteEndObject();
        }
        output.WriteLine();
    }

    private Dictionary<string, string> Settings()
    {
        var settings = new Dictionary<string, string>();
        foreach (string setting in Common<string[]>("--set") ?? [])
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
                throw new InputException($"--set needs NAME=VALUE, not '{setting}'.");
            settings[name.ToLowerInvariant()] = value;
        }
        return settings;
    }

    private T? Common<T>(string name) =>
        parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Name == name) is Option<T> found
            ? Value(found) : default;
}
