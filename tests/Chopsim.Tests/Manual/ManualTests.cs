using System.Text.Json;
using Chopsim.Amplifiers.Design;
using Chopsim.Netlists;
using Chopsim.Scripting;

namespace Chopsim.Tests.Manual;

public sealed class ManualTests
{
    [Fact]
    public void The_readme_links_to_every_page() =>
        Assert.Empty(Page.All.Skip(1).Select(page => page.Path).Except(new Page("README.md").Links));

    [Fact]
    public void Every_link_leads_somewhere() => Assert.Empty(
        from page in Page.All
        from link in page.Links
        let parts = link.Split('#')
        let target = parts[0] == "" ? page.Path : Path.Combine(Path.GetDirectoryName(page.Path), parts[0])
        where !Path.Exists(Folders.Repository(target)) || (parts is [_, var anchor] && !new Page(target).Anchors.Contains(anchor))
        select $"{page.Path}: {link}");

    [Fact]
    public void Ci_runs_the_readme_s_dotnet_commands()
    {
        string scripts = File.ReadAllText(Folders.Repository(".ci/run"))
            + File.ReadAllText(Folders.Repository(".ci/try-packages"));
        string[] commands = [.. new Page("README.md").Text.Split('\n')
            .Where(line => line.StartsWith("    dotnet ", StringComparison.Ordinal))];

        Assert.NotEmpty(commands);
        Assert.All(commands, line => Assert.Contains(line.Split([" -- ", " #"], StringSplitOptions.TrimEntries)[0], scripts));
    }

    [Fact]
    public void The_json_samples_parse() => AllBlocks("json", block =>
    {
        var reader = new Utf8JsonReader(System.Text.Encoding.UTF8.GetBytes(block), new() { AllowMultipleValues = true });
        while (reader.Read())
            reader.Skip();
    });

    [Fact]
    public void The_specifications_are_read()
    {
        string path = Folders.Repository("examples/specifications/ecg.toml");
        AllBlocks("toml", block => Assert.NotEmpty(Specification.Parse(block, path).Requirements));
        Assert.EndsWith(new Page("docs/tutorial.md").Blocks("toml").Single(), File.ReadAllText(path));
    }

    [Fact]
    public void The_netlists_run() => AllBlocks("spice", block =>
    {
        // A sample without a title is a part of a deck such as this.
        const string Stage =
            "A stage\n.param cin=1p\nVin in 0 ac 1\nCin in 0 {cin}\nG1 out 0 in 0 1m\nRload out 0 1meg\nCl out 0 1p\n.op\n";
        using var folder = new ScratchFolder();
        string deck = folder.Write("sample.cir", block[0] == '.' ? Stage + block : block);
        string[] warnings = block.Contains(".amplifier")
            ? [CommandLine.Run("datasheet", deck, "--figures", "gain").Error]
            : [.. DeckRun.Execute(Deck.Load(deck), script: new() { WorkingFolder = folder.Root }).Warnings];
        Assert.Equal("", string.Concat(warnings));
    });

    private static void AllBlocks(string language, Action<string> check)
    {
        string[] blocks = [.. Page.All.SelectMany(page => page.Blocks(language))];
        Assert.NotEmpty(blocks);
        Assert.All(blocks, check);
    }
}
