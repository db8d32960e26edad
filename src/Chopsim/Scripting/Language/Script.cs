using Chopsim.Netlists;
using Chopsim.Netlists.Syntax;

namespace Chopsim.Scripting.Language;

/// <summary>One command, with the block that it governs. Its text is read only when it runs, after substitution.</summary>
internal sealed record Command(string Name, string Text, SourceLocation Location)
{
    public List<Command> Body { get; } = [];

    public List<Command>? Otherwise { get; set; }
}

/// <summary>Reads <c>.control</c> blocks and <c>*#</c> lines into nested commands.</summary>
internal static class Script
{
    public static List<Command> Parse(IEnumerable<Statement> blocks, Action<string> warn)
    {
        try
        {
            return Nest(blocks.SelectMany(block => Lines(block, hidden: true)));
        }
        catch (InputException fault)
        {
            // A comment such as "*# end of the bias" is not meant as a command.
            List<Command> script = Nest(blocks.SelectMany(block => Lines(block, hidden: false)));
            warn($"{fault.Message} The deck's *# lines are therefore read as comments, not as commands.");
            return script;
        }
    }

    public static IEnumerable<Command> All(IEnumerable<Command> commands) =>
        commands.SelectMany(command => All(command.Body).Concat(All(command.Otherwise ?? [])).Prepend(command));

    private static List<Command> Nest(IEnumerable<Command> lines)
    {
        List<Command> top = [];
        var open = new Stack<Command>();
        foreach (Command command in lines)
        {
            if (command.Name is "end" or "endif")
            {
                if (!open.TryPop(out _))
                    throw new InputException(command.Location, $"This '{command.Name}' closes no if or loop.");
            }
            else if (command.Name == "else")
            {
                if (!open.TryPeek(out Command? choice) || choice is not { Name: "if", Otherwise: null })
                    throw new InputException(command.Location, "This 'else' belongs to no if.");
                if (command.Text.Length > 0)
                    throw new InputException(
                        command.Location, "'else' stands alone on its line; put a further if, with its own end, below it.");
                choice.Otherwise = [];
            }
            else
            {
                (open.TryPeek(out Command? outer) ? outer.Otherwise ?? outer.Body : top).Add(command);
                if (command.Name is "if" or "while" or "dowhile" or "repeat" or "foreach")
                    open.Push(command);
                if (open.Count > ScriptLimits.BlockDepth)
                    throw new InputException(command.Location, $"Blocks are nested past the limit of {ScriptLimits.BlockDepth}.");
            }
        }
        return open.TryPeek(out Command? unclosed)
            ? throw new InputException(unclosed.Location, $"This '{unclosed.Name}' has no 'end'.") : top;
    }

    private static List<Command> Lines(Statement block, bool hidden)
    {
        List<Command> commands = [];
        foreach (var (index, written) in block.Verbatim.Split('\n').Index().Skip(block.Keyword == ".control" ? 1 : 0))
        {
            string line = written.Replace('\t', ' ').Replace('\u00a0', ' ').Replace('−', '-').Trim();
            if (hidden && line is ['*', '#', .. var behind] && Interpreter.Knows(Words.First(behind).Word.ToLowerInvariant()))
                line = behind.TrimStart();
            line = WithoutComment(line);
            if (line.Length == 0)
                continue;
            if (line[0] == '+' && commands.Count > 0)
            {
                commands[^1] = commands[^1] with { Text = $"{commands[^1].Text} {line[1..]}".Trim() };
                continue;
            }
            int end = line.AsSpan(1).IndexOfAny(' ', '(', '"') is >= 0 and int found ? found + 1 : line.Length;
            commands.Add(new Command(
                line[..end].ToLowerInvariant(), line[end..].Trim(), block.Location with { Line = block.Location.Line + index }));
        }
        return commands;
    }

    // '$name' is a variable, so only a '$' that stands alone starts a comment.
    private static string WithoutComment(string line)
    {
        if (line is ['*' or '#', ..])
            return "";
        bool quoted = false;
        for (int i = 0; i < line.Length; i++)
        {
            quoted ^= line[i] == '"';
            bool startsWord = i == 0 || line[i - 1] == ' ';
            if (!quoted && (line[i] == ';' || (startsWord && line.AsSpan(i) is ['$'] or ['$', ' ' or '$', ..] or ['/', '/', ..])))
                return line[..i].TrimEnd();
        }
        return line;
    }
}
