using System.CommandLine;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class NewCommand : CliCommand
{
    private const string Blocks = "blocks";

    private readonly Argument<string> name = new("NAME")
    {
        Description = $"A built-in amplifier, or '{Blocks}' for the block library, or a cell library's file name.",
    };
    private readonly Option<string> file = new("--out")
    {
        Description = "Write to a file instead of standard output.",
        HelpName = "FILE",
    };
    private readonly Option<bool> force = new("--force") { Description = "Replace the file if it exists." };

    public NewCommand() : base("new", "Write a built-in amplifier as a deck to edit.")
    {
        Add(name);
        Add(file);
        Add(force);
        this.AddProcessOption();
        this.AddPdkOption();
        Add(new Option<string[]>("--set")
        {
            Description = "Write another value for a .param. May be repeated.",
            HelpName = "NAME=VALUE",
        });
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim new voltage-servo-ccia --out mine.cir",
        "chopsim new multichannel-ccia --set channels=4 > four.cir",
        "chopsim new voltage-servo-ccia --process gf180mcu --pdk ~/pdk --out transistors.cir",
        $"chopsim new {Blocks} --out {BlockLibrary.FileName}",
    ];

    private static string LibraryNames => string.Join(", ", BlockLibrary.Files.Keys.Order(StringComparer.Ordinal));

    public override ExitCode Run(Invocation call)
    {
        var options = call.DeckOptions();
        string wanted = call.Value(name) == Blocks ? BlockLibrary.FileName : call.Value(name);
        bool library = BlockLibrary.Files.ContainsKey(wanted);
        if (library && call.Process is not null)
            throw new InputException($"--process chooses an amplifier's deck. The libraries are {LibraryNames}.");
        if (library && options.Parameters.Count > 0)
            throw new InputException("--set changes an amplifier's parameters. A block takes its own on the line that uses it.");
        string text = library ? BlockLibrary.Files[wanted]
            : BuiltInAmplifier.Get(wanted).OnProcess(call.Process).Standalone(options.Parameters, options.PdkRoot);
        if (call.Value(file) is not { } path)
        {
            call.Out.Write(text);
            return ExitCode.Done;
        }
        OutputFile.Check(path);
        if (new FileInfo(path) is { Exists: true, Length: > 0 } && !call.Value(force))
            throw new InputException(
                $"'{path}' exists, and may hold your edits. Choose another name, or add --force to replace it.");
        OutputFile.WriteText(path, writer => writer.Write(text));
        call.Note(library ? $"Wrote {path}." : $"Wrote {path}. Measure it with 'chopsim datasheet {path}'.");
        return ExitCode.Done;
    }
}
