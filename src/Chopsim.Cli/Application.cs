using System.CommandLine;
using System.CommandLine.Help;
using System.Text;
using Chopsim.Amplifiers.Bench;
using Chopsim.Cli.Commands;
using Chopsim.Cli.Commands.Sweeps;
using Chopsim.Results;

namespace Chopsim.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal static class Application
{
    private const string Name = "chopsim";

    /// <summary>Every command, in the order that help lists them.</summary>
    public static List<CliCommand> Commands() =>
    [
        new RunCommand(),
        new DatasheetCommand(),
        new ListCommand(),
        new NewCommand(),
        new ReproduceCommand(),
        new DesignCommand(),
        new CalibrateCommand(),
        new SweepCommand(),
        new PlayCommand(),
        new SignalCommand(),
        new GmIdCommand(),
        new CompletionCommand(),
    ];

    public static ExitCode Run(string[] args, Stream output, Stream error, bool interactive, CancellationToken cancellation)
    {
        using var messages = new Messages(error, interactive);
        try
        {
            var text = new StreamWriter(output, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
            ExitCode code = Dispatch(args, text, messages, cancellation);
            messages.ClearProgress();
            text.Flush();
            return code;
        }
        catch (Exception exception)
        {
            return Explain(exception, args, messages);
        }
    }

    private static ExitCode Dispatch(string[] args, StreamWriter output, Messages messages, CancellationToken cancellation)
    {
        var root = new Command(Name, "A simulator and design tool for chopper amplifiers.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        List<CliCommand> commands = Commands();
        commands.ForEach(root.Subcommands.Add);
        // Scripts and xschem call ngspice as 'ngspice -b deck', with no command.
        if (args.Length > 0 && !commands.Exists(each => each.Name == args[0]) && args.Any(arg => arg is "-b" or "--batch"))
            args = ["run", .. args];
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var command = parsed.CommandResult.Command as CliCommand;

        if (parsed.Action is HelpAction)
        {
            parsed.Invoke(new InvocationConfiguration { Output = output, EnableDefaultExceptionHandler = false });
            output.WriteLine("Examples:");
            foreach (string example in command?.Examples ?? commands.Select(each => each.Examples[0]))
                output.WriteLine($"  {example}");
            return ExitCode.Done;
        }
        if (command is null && args.Contains("--version"))
        {
            output.WriteLine($"{Name} {typeof(Application).Assembly.GetName().Version?.ToString(3)}");
            return ExitCode.Done;
        }
        if ((command is null ? NoCommand(args, commands) : Misuse(parsed, command)) is { } fault)
            throw new InputException($"{fault}\nSee '{Name}{(command is null ? "" : " " + command.Name)} --help'.");
        var call = new Invocation(parsed, output, messages, cancellation);
        call.CheckOutputs();
        return command!.Run(call);
    }

    private static string Advice(InputException error, string[] args)
    {
        if (SuggestedOptions.Of(error) is not [_, ..] words)
            return error.Location is null ? "" : Settings(args);
        string blanks = words.Any(word => word.Any(char.IsUpper)) ? ", fill in what is in capitals," : "";
        return $"\nCheck this guess{blanks} and run:\n"
            + $"  {Name} {string.Join(' ', args.Concat(words).Select(Quoted))}";

        static string Quoted(string word) =>
            word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "-+_=,./:%@".Contains(letter))
            ? word
            : Slurm.Quote(word);
    }

    // The line at fault may only have used a value that came from the command.
    private static string Settings(string[] args) =>
        args.Where((word, i) => word.StartsWith("--set=", StringComparison.Ordinal) || (i > 0 && args[i - 1] == "--set"))
            .Select(word => word.StartsWith('-') ? word : $"--set {word}").ToArray() is [_, ..] settings
            ? $"\nThis is with {string.Join(' ', settings)}."
            : "";

    private static string NoCommand(string[] args, List<CliCommand> commands)
    {
        string[] names = [.. commands.Select(command => command.Name)];
        if (args.Length == 0 || args[0].StartsWith('-'))
            return $"Start with a command: {string.Join(", ", names)}.";
        string suggestion = File.Exists(args[0]) ? $" Did you mean '{Name} run {args[0]}'?" : Spelling.Suggest(args[0], names);
        return $"There is no command '{args[0]}'.{suggestion}";
    }

    private static string? Misuse(ParseResult parsed, CliCommand command)
    {
        // The parser takes an unknown option for a positional argument, if one is still wanted.
        var positional = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value);
        var words = positional.Concat(parsed.UnmatchedTokens);
        if (words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } typed)
        {
            string option = typed.Split('=')[0];
            return $"'{command.Name}' has no option '{option}'."
                + Spelling.Suggest(option, command.Options.Select(known => known.Name));
        }
        return parsed.Errors.Count > 0 ? parsed.Errors[0].Message : null;
    }

    private static ExitCode Explain(Exception exception, string[] args, Messages messages)
    {
        if (exception is AggregateException { InnerException: { } inner })
            return Explain(inner, args, messages);
        var (code, message) = exception switch
        {
            InputException error => (ExitCode.BadInput, error.Message + Advice(error, args)),
            IOException or UnauthorizedAccessException => (ExitCode.BadInput, exception.Message),
            _ when OutputFile.Cause(exception) is { } cause => (ExitCode.BadInput, $"Cannot write the output: {cause}"),
            ConvergenceException => (ExitCode.NoConvergence, exception.Message),
            OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
            OutOfMemoryException => (ExitCode.BadInput, "Out of memory. Ask for fewer points, or use a smaller circuit."),
            _ when Environment.GetEnvironmentVariable("CHOPSIM_TRACE") == "1" => (ExitCode.InternalError, exception.ToString()),
            _ => (ExitCode.InternalError, $"Chopsim has a fault: {exception.Message}\n"
                + "Please report it with your input, and with what this command prints when CHOPSIM_TRACE=1 is set."),
        };
        messages.WriteLine($"error: {message}");
        return code;
    }
}
