using Chopsim.Amplifiers.Catalog;
using Chopsim.Netlists;

namespace Chopsim.Tests.Transistors;

public class ProcessOptionTests
{
    private const string Servo = "voltage-servo-ccia";

    public static TheoryData<string, string> Decks =>
        [.. BuiltInAmplifier.All.SelectMany(amplifier => amplifier.Processes.Select(process => (amplifier.Name, process.Name)))];

    [Theory, MemberData(nameof(Decks))]
    public void NewWritesTheSameCircuitNeedingOnlyThePdk(string name, string process)
    {
        string pdk = Folders.Shared("pdk");
        Deck builtIn = BuiltInAmplifier.Get(name).OnProcess(process).Load(new DeckOptions { PdkRoot = pdk });
        Deck written = Deck.Parse(CommandLine.Run("new", name, "--process", process, "--pdk", pdk).Output);

        Assert.Empty(builtIn.Warnings);
        Assert.Empty(written.Warnings);
        Assert.Contains(written.Elements, element => element.Kind == 'm');
        Assert.Equal(builtIn.Elements.Select(Describe), written.Elements.Select(Describe));

        static string Describe(DeckElement each) => $"{each.Name} {string.Join(' ', each.Nodes)} {each.Value} {each.Multiplicity}";
    }

    [Fact]
    public void NewWritesParametersOfTheDeckTheLibrariesAndThePdk()
    {
        var outcome = CommandLine.Run("new", Servo, "--process", "gf180mcu", "--pdk", Folders.Shared("pdk"),
            "--set", "cin=12p", "--set", "mismatch=1", "--set", "fnoicor=1");
        var values = Deck.Parse(outcome.Output).Parameters;

        Near.Equal(12e-12, values["cin"], 1e-12);
        Assert.Equal((1, 1), (values["sw_stat_mismatch"], values["fnoicor"]));
    }

    [Fact]
    public void APdkMayLieInAFolderWithSpaces()
    {
        using var folder = new ScratchFolder();
        string copy = Directory.CreateDirectory(folder.PathOf("my pdk")).FullName;
        foreach (string file in Directory.GetFiles(Folders.Shared("pdk/gf180mcu")))
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));

        Deck deck = BuiltInAmplifier.Get(Servo).OnProcess("GF180MCU").Load(new DeckOptions { PdkRoot = copy });

        Assert.Contains(Path.Combine(copy, "sm141064.ngspice"), deck.Files);
    }

    [Theory, InlineData("datasheet"), InlineData("new")]
    public void WithoutTheModelsTheMessageSaysHowToGetThem(string command)
    {
        using var empty = new ScratchFolder();
        var outcome = CommandLine.Run(command, Servo, "--process", "gf180mcu", "--pdk", empty.Root);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("git clone", outcome.Error);
        Assert.Contains("gf180mcu_fd_pr", outcome.Error);
    }

    [Theory]
    [InlineData(Servo, "gf180mc", "Did you mean 'gf180mcu'?")]
    [InlineData(Servo, "sky130", "has no deck on SKY130")]
    [InlineData("mine.cir", "gf180mcu", "names a file")]
    public void AProcessThatCannotApplyIsRefused(string amplifier, string process, string message)
    {
        var outcome = CommandLine.Run("datasheet", amplifier, "--process", process);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Error);
    }

    [Theory, MemberData(nameof(Decks))]
    public void ListShowsATransistorDecksParametersWithoutAPdk(string name, string process)
    {
        var amplifier = CommandLine.Json("list", name, "--process", process).GetProperty("amplifiers")[0];

        Assert.Equal(process, amplifier.GetProperty("process").GetString());
        Assert.Contains(amplifier.GetProperty("parameters").EnumerateArray(), each => each.GetProperty("name").GetString() == "fchop");
    }

    [Theory, MemberData(nameof(Decks))]
    public void AReportHasADiagramAndThePapersFiguresButNoClosedForms(string name, string process)
    {
        BuiltInAmplifier amplifier = BuiltInAmplifier.Get(name).OnProcess(process);
        Deck deck = amplifier.Load(new DeckOptions { PdkRoot = Folders.Shared("pdk") });

        Assert.StartsWith("<svg", amplifier.BlockDiagram(deck));
        Assert.Contains("gain_db", amplifier.Published(deck).Keys);
        Assert.Empty(amplifier.Published(deck.WithParameters(new Dictionary<string, double> { ["fchop"] = 7e3 })));
        Assert.Empty(amplifier.Estimate(deck));
    }
}
