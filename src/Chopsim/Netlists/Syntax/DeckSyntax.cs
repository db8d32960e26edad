using System.Text;

namespace Chopsim.Netlists.Syntax;

/// <summary>A deck with its includes followed and its definitions nested, but nothing evaluated. Edited decks share it.</summary>
internal sealed class DeckSyntax
{
    /// <summary>ngspice skips a subcircuit that nothing uses, so one of this name holds lines for Chopsim alone.</summary>
    private const string OwnCards = "chopsim_only";

    private readonly IncludeFinder finder;
    private readonly List<(SourceFile File, string? Section)> including = [];
    private readonly Stack<(Statement Opener, Body Outer, Conditional? Conditional)> open = [];
    private readonly IReadOnlyList<string>? sections;
    private Body current;
    private int includes, statements;

    private DeckSyntax(SourceFile file, DeckOptions options, bool added = false, IncludeFinder? earlier = null,
        IReadOnlyList<string>? sections = null)
    {
        this.sections = sections;
        Top = new Body { IsAdded = added };
        (File, Title, current) = (file, file.Title, Top);
        finder = new IncludeFinder(options, Warnings, earlier);
        including.Add((file, null));
        Read(file, 0, file.Statements.Count);
        if (open.TryPeek(out var block))
            throw block.Opener.Error(block.Conditional is null ? "This .subckt has no .ends." : "This .if has no .endif.");
    }

    public SourceFile File { get; }

    public string Title { get; private set; }

    public Body Top { get; }

    /// <summary>Nodes named by <c>.global</c>, wherever the card stands.</summary>
    public HashSet<string> GlobalNodes { get; } = [];

    /// <summary>The <c>.control</c> blocks and <c>*#</c> lines, unread.</summary>
    public List<Statement> ControlBlocks { get; } = [];

    public List<string> Warnings { get; } = [];

    public IEnumerable<string> Files => finder.FilesRead.Prepend(File.Name);

    public IEnumerable<SourceFile> Sources => finder.Sources.Prepend(File);

    /// <summary>The <c>.lib</c> lines that stand in no library's section.</summary>
    public List<DeckLibrary> Libraries { get; } = [];

    /// <summary>The same text, with another section for each of <see cref="Libraries"/>.</summary>
    public DeckSyntax WithSections(IReadOnlyList<string> chosen, DeckOptions options) =>
        new(File, options, false, finder, chosen);

    public static DeckSyntax Load(string path, DeckOptions options) =>
        new(new SourceFile(path, Path.GetDirectoryName(path)
            ?? "", TextFile.ReadUtf8(path, Limits.FileBytes), titled: true), options);

    public static DeckSyntax Parse(string text, DeckOptions options, string name, string folder, bool titled) =>
        text.Length <= Limits.FileBytes
        ? new(new SourceFile(name, folder, Encoding.UTF8.GetBytes(text), titled), options, added: !titled)
        : throw new InputException($"'{name}' is larger than the limit of {Limits.FileBytes >> 20} MB.");

    private void Read(SourceFile file, int first, int end)
    {
        for (int i = first; i < end; i++)
        {
            Statement statement = file.Statements[i];
            if (++statements > Limits.Statements)
                throw statement.Error($"The deck passes the limit of {Limits.Statements:N0} statements.");
            if (statement.SectionEnd is int sectionEnd)
                i = sectionEnd;
            else
                Add(statement);
        }
    }

    private void Add(Statement statement)
    {
        switch (statement.Keyword)
        {
            case ".include" or ".lib":
                Include(statement);
                break;
            case ".param" or ".func":
                current.ParameterCards.Add((statement, statements));
                break;
            case ".model":
                current.ModelCards.Add(statement);
                break;
            case ".subckt" when statement.Rest.Equals(OwnCards, StringComparison.OrdinalIgnoreCase):
                Open(statement, current, null);
                break;
            case ".subckt":
                OpenSubcircuit(statement);
                break;
            case ".ends":
                Close(statement, conditional: false);
                break;
            case ".if":
                var conditional = new Conditional();
                current.Items.Add((statement, conditional));
                current.Conditionals.Add(conditional);
                OpenBranch(statement, conditional);
                break;
            case ".elseif" or ".else":
                OpenBranch(statement, Close(statement, conditional: true)!);
                break;
            case ".endif":
                Close(statement, conditional: true);
                break;
            case ".global":
                GlobalNodes.UnionWith(statement.Fields.Skip(1).Select(field => field.Text));
                break;
            case ".control" or Statement.HiddenCommand:
                ControlBlocks.Add(statement);
                break;
            case ".title":
                Title = statement.Rest;
                break;
            case ".options" or ".temp" when open.All(block => block.Conditional is null):
                Top.Items.Add((statement, null));
                break;
            case ".endl" or ".endc":
                throw statement.Error($"This {statement.Keyword} closes nothing.");
            case ".end":
                // ngspice reads on, and xschem puts a testbench's .end before its subcircuits.
                break;
            default:
                current.Items.Add((statement, null));
                break;
        }
    }

    private void OpenSubcircuit(Statement statement)
    {
        var subcircuit = new Subcircuit(statement.DefinedName(), statement);
        if (!current.Subcircuits.TryAdd(subcircuit.Name, [subcircuit]))
            current.Subcircuits[subcircuit.Name].Add(subcircuit);
        Open(statement, subcircuit.Body, null);
    }

    private void OpenBranch(Statement statement, Conditional conditional)
    {
        if (conditional is [.., (null, _)])
            throw statement.Error($"{statement.Keyword} cannot follow .else.");
        if (statement.Keyword == ".else" && statement.Rest.Length > 0)
            throw statement.Error(".else takes no condition; write .elseif.");
        conditional.Add((statement.Keyword == ".else" ? null : new Field(null, statement.Rest, statement.Location), new Body()));
        Open(statement, conditional[^1].Body, conditional);
    }

    private void Open(Statement statement, Body body, Conditional? conditional)
    {
        if (open.Count >= Limits.SubcircuitDepth)
            throw statement.Error($".subckt and .if blocks are nested past the limit of {Limits.SubcircuitDepth}.");
        open.Push((statement, current, conditional));
        current = body;
    }

    private Conditional? Close(Statement statement, bool conditional)
    {
        if (!open.TryPop(out var block))
            throw statement.Error($"This {statement.Keyword} has no {(conditional ? ".if" : ".subckt")}.");
        if (block.Conditional is not null != conditional)
            throw statement.Error(
                $"This {statement.Keyword} comes before the end of the {block.Opener.Keyword} at {block.Opener.Location}.");
        current = block.Outer;
        return block.Conditional;
    }

    private void Include(Statement statement)
    {
        List<string> words = statement.PathWords();
        if (words.Count == 0 || words[0].Length == 0)
            throw statement.Error($"{statement.Keyword} needs a file name.");
        bool library = statement.Keyword == ".lib";
        string? section = library && words.Count > 1 ? words[^1].ToLowerInvariant() : null;
        SourceFile file = finder.Find(string.Join(' ', section is null ? words : words[..^1]), statement);
        if (section is not null && including.TrueForAll(outer => outer.Section is null))
        {
            section = sections?[Libraries.Count].ToLowerInvariant() ?? section;
            Libraries.Add(new DeckLibrary(file.Name, section, [.. file.Sections.Keys], statement.Location));
        }
        (int First, int End) range = (0, file.Statements.Count);
        if (section is not null && !file.Sections.TryGetValue(section, out range))
            throw statement.Error($"'{file.Name}' has no section '{section}'.{SectionHint(section, file)}");
        if (section is null && file.Sections.Count > 0 && library)
            throw statement.Error($"Name a section of '{file.Name}' after the file.{SectionHint("", file)}");
        if (including.IndexOf((file, section)) is >= 0 and int first)
        {
            var cycle = including.Skip(first).Append((File: file, Section: section))
                .Select(step => $"{step.File.Name} {step.Section}".TrimEnd());
            throw statement.Error($"The includes form a cycle: {string.Join(" -> ", cycle)}.");
        }
        if (including.Count > Limits.IncludeDepth)
            throw statement.Error($"Includes are nested past the limit of {Limits.IncludeDepth}.");
        if (++includes > Limits.Includes)
            throw statement.Error($"The deck passes the limit of {Limits.Includes:N0} includes.");
        including.Add((file, section));
        Read(file, range.First, range.End);
        including.RemoveAt(including.Count - 1);
    }

    private static string SectionHint(string section, SourceFile file) =>
        Spelling.Suggest(section, file.Sections.Keys) is { Length: > 0 } suggestion ? suggestion
        : file.Sections.Count > 0 ? $" Its sections include {string.Join(", ", file.Sections.Keys.Take(8))}." : "";
}
