using System.CommandLine;
using Chopsim.Amplifiers.Catalog;
using Chopsim.Results;

namespace Chopsim.Cli.Commands;

internal sealed class NewCommand : CliCommand
{
    private const string Blocks = "blocks";

    private readonly Argument<string> name = new("NAME") { Description = $"A built-in amplifier, or '{Blocks}' for the block library." };
    private readonly Option<string> file = new("--out") { Description = "Write to a file instead of standard output.", HelpName = "FILE" };
    private readonly Option<bool> force = new("--force") { Description = "Replace the file if it exists." };

    public NewCommand() : base("new", "Write a built-in amplifier as a deck to edit.")
    {
        Add(name);
        Add(file);
        Add(force);
        Add(new Option<string[]>("--set") { Description = "Write another value for a .param. May be repeated.", HelpName = "NAME=VALUE" });
    }

    public override IReadOnlyList<string> Examples =>
    [
        "chopsim new voltage-servo-ccia --out mine.cir",
        "chopsim new multichannel-ccia --set channels=4 > four.cir",
        $"chopsim new {Blocks} --out {BlockLibrary.FileName}",
    ];

    public override ExitCode Run(Invocation call)
    {
        IReadOnlyDictionary<string, string> settings = call.DeckOptions().Parameters;
        bool library = call.Value(name) is Blocks or BlockLibrary.FileName;
        if (library && settings.Count > 0)
            throw new InputException("--set changes an amplifier's parameters. A block takes its own on the line that uses it.");
        string text = library ? BlockLibrary.Text : BuiltInAmplifier.Get(call.Value(name)).Standalone(settings);
        if (call.Value(file) is not { } path)
        {
            call.Out.Write(text);
            return ExitCode.Done;
        }
        OutputFile.Check(path);
        if (new FileInfo(path) is { Exists: true, Length: > 0 } && !call.Value(force))
            throw new InputException($"'{path}' exists, and may hold your edits. Choose another name, or add --force to replace it.");
        OutputFile.WriteText(path, writer => writer.Write(text));
        call.Note(library ? $"Wrote {path}." : $"Wrote {path}. Measure it with 'chopsim datasheet {path}'.");
        return ExitCode.Done;
    }
}
