using System.Text.RegularExpressions;

namespace Chopsim.Tests.Manual;

/// <summary>The README or a page of the manual, by its path in the repository.</summary>
internal sealed class Page(string path)
{
    public static IEnumerable<Page> All => Directory.GetFiles(Folders.Repository("docs"), "*.md").Order()
        .Select(file => new Page($"docs/{System.IO.Path.GetFileName(file)}")).Prepend(new Page("README.md"));

    public string Path => path;

    public string Text { get; } = File.ReadAllText(Folders.Repository(path)).ReplaceLineEndings("\n");

    /// <summary>The indented command lines. One that starts with $ is followed by what it prints.</summary>
    public IEnumerable<(string Line, string Shown)> Commands =>
        Regex.Matches(Text, @"(?m)^    (?:chopsim (?<line>[-a-z].*)|\$ chopsim (?<line>.*)(?<shown>(\n+    .*)*))")
            .Select(match => (match.Groups["line"].Value, match.Groups["shown"].Value));

    public IEnumerable<string> Links => Regex.Matches(Text, @"\]\((?!https?:)([^)\s]+)\)").Select(match => match.Groups[1].Value);

    public IEnumerable<string> Anchors => Regex.Matches(Text, "^#+ (.*)", RegexOptions.Multiline)
        .Select(match => Regex.Replace(match.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    public IEnumerable<string> Blocks(string language) =>
        Regex.Matches(Text, $"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(match => match.Groups[1].Value);
}
