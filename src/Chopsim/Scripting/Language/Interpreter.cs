using System.Globalization;
using Chopsim.Netlists.Flattening;
using Chopsim.Scripting.Commands;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Language;

/// <summary>
/// Runs a control script. As in ngspice, a command that fails is skipped, with a warning. Only a limit ends the run, or a
/// command whose absence would make the later lines act on another circuit or in another order.
/// </summary>
internal sealed class Interpreter(Workspace workspace)
{
    private const int PassesBeforeDoubt = 10;

    private static readonly Dictionary<string, Action<Workspace, string>> CircuitCommands = new()
    {
        ["alter"] = AlterCommands.Alter,
        ["altermod"] = AlterCommands.AlterModel,
        ["alterparam"] = AlterCommands.AlterParameter,
        ["option"] = SettingCommands.Option,
        ["options"] = SettingCommands.Option,
        ["setseed"] = SettingCommands.SetSeed,
    };

    private static readonly Dictionary<string, Action<Workspace, string>> DataCommands = new()
    {
        ["unlet"] = VectorCommands.Unlet,
        ["compose"] = VectorCommands.Compose,
        ["define"] = VectorCommands.Define,
        ["setscale"] = VectorCommands.SetScale,
        ["settype"] = VectorCommands.SetType,
        ["setplot"] = (workspace, text) => workspace.Plots.Select(text.ToLowerInvariant()),
        ["destroy"] = (workspace, text) => workspace.Plots.Destroy(Words.Split(text.ToLowerInvariant())),
        ["set"] = SettingCommands.Set,
        ["setcs"] = SettingCommands.Set,
        ["pre_set"] = SettingCommands.Set,
        ["unset"] = (workspace, text) => Words.Split(text).ForEach(workspace.Variables.Unset),
        ["shift"] = SettingCommands.Shift,
        ["undefine"] = (workspace, text) =>
            Words.Split(text.ToLowerInvariant()).ForEach(name => workspace.Functions.Remove(name)),
        ["reshape"] = VectorCommands.Reshape,
        ["transpose"] = VectorCommands.Transpose,
        ["cutout"] = (workspace, _) => SpectrumCommands.CutOut(workspace),
        ["spec"] = SpectrumCommands.Spectrum,
        ["strcmp"] = SettingCommands.Compare,
        ["save"] = (workspace, text) => workspace.Circuit.Save(text, workspace.Location),
        ["linearize"] = SpectrumCommands.Linearize,
        ["fft"] = SpectrumCommands.Fft,
        ["write"] = FileCommands.Write,
        ["wrdata"] = FileCommands.WriteData,
        ["plot"] = PlotCommand.Run,
        ["asciiplot"] = PlotCommand.Run,
        ["gnuplot"] = (workspace, text) => PlotCommand.Run(workspace, Words.First(text).After),
        ["hardcopy"] = (workspace, text) => PlotCommand.Run(workspace, Words.First(text).After),
    };

    /// <summary>Commands whose text may be redirected to a file.</summary>
    private static readonly Dictionary<string, Action<Workspace, string>> PrintingCommands = new()
    {
        ["echo"] = PrintCommands.Echo,
        ["print"] = PrintCommands.Print,
        ["display"] = (workspace, _) => PrintCommands.Display(workspace),
        ["show"] = (workspace, text) => ShowCommand.Run(workspace, text, models: false),
        ["showmod"] = (workspace, text) => ShowCommand.Run(workspace, text, models: true),
        ["meas"] = MeasureCommand.Run,
        ["measure"] = MeasureCommand.Run,
        ["fourier"] = SpectrumCommands.Fourier,
    };

    // These concern ngspice's own process, windows or solver.
    private static readonly string[] Idle =
        ["remzerovec", "rusage", "version", "sysinfo", "optran", "status", "inventory", "remcirc", "deftype", "listing"];
    private static readonly string[] Refused = ["shell", "system", "cd", "edit", "aspice", "rspice"];

    private static readonly string[] UnsupportedAnalyses = ["pz", "disto", "sp"];

    private static readonly string[] UnsupportedAndFatal =
        ["source", "load", "circbyline", "setcirc", "stop", "resume", "step"];

    private static readonly string[] Keywords =
        ["if", "else", "end", "while", "dowhile", "repeat", "foreach", "break", "continue", "goto", "label", "quit", "exit"];

    private int passes, levelsToLeave;
    private Command? jump;

    private enum Flow { Onward, Break, Continue, Jump, Quit }

    private static IEnumerable<string> Names =>
        ["let", "run", "reset", "mc_source", .. Keywords, .. AnalysisReader.Names, .. CircuitCommands.Keys, .. DataCommands.Keys,
            .. PrintingCommands.Keys];

    public static bool Simulates(Command command) => command.Name == "run" || AnalysisReader.Names.Contains(command.Name);

    public static bool Knows(string name) => Names.Contains(name) || UnsupportedAnalyses.Contains(name);

    /// <summary>Returns false if the script quit.</summary>
    public bool Run(List<Command> script) => RunBlock(script) switch
    {
        Flow.Jump => throw new InputException(jump!.Location, $"There is no label '{jump.Text}' in this block or one around it."),
        var flow => flow != Flow.Quit,
    };

    private Flow RunBlock(List<Command> commands)
    {
        for (int i = 0; i < commands.Count; i++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Flow flow = RunCommand(commands[i]);
            if (flow == Flow.Jump && commands.FindIndex(IsTarget) is >= 0 and int label)
                i = label;
            else if (flow != Flow.Onward)
                return flow;
        }
        return Flow.Onward;
    }

    private bool IsTarget(Command command) =>
        command.Name == "label" && command.Text.Equals(jump!.Text, StringComparison.OrdinalIgnoreCase);

    private void CountPass(Command loop)
    {
        if (++passes > ScriptLimits.LoopPasses)
            throw new InputException(loop.Location,
                $"The run passes the limit of {ScriptLimits.LoopPasses:N0} loop passes. Does this loop end?");
    }

    private Flow RunCommand(Command command)
    {
        switch (command.Name)
        {
            case "if":
                return RunBlock(Holds(command) ? command.Body : command.Otherwise ?? []);
            case "while":
                return Loop(command, _ => Holds(command));
            case "dowhile":
                return Loop(command, pass => pass == 0 || Holds(command));
            case "repeat":
                double count = command.Text.Length == 0
                    ? double.MaxValue : Read(command, text => workspace.Scalar(text) is var times
                    && times <= ScriptLimits.LoopPasses ? times
                    : throw CommandException.PastLimit(ScriptLimits.LoopPasses, "loop passes"));
                return Loop(command, pass => pass < Math.Floor(count));
            case "foreach":
                List<string> words = Read(command, text => Words.Split(text) is [_, ..] given ? given
                    : throw new CommandException("foreach needs a variable's name and its values.")) ?? [];
                return Loop(command, pass =>
                {
                    if (pass + 1 < words.Count)
                        workspace.Variables.Set(words[0], [words[pass + 1]]);
                    return pass + 1 < words.Count;
                });
            case "break" or "continue":
                levelsToLeave = command.Text.Length == 0 ? 1 : (int)Read(command, workspace.Scalar);
                return command.Name == "break" ? Flow.Break : Flow.Continue;
            case "goto":
                CountPass(jump = command);
                return Flow.Jump;
            case "label":
                return Flow.Onward;
            case "quit" or "exit":
                workspace.QuitStatus = Read(command, text =>
                    int.TryParse(text, CultureInfo.InvariantCulture, out int status) ? status : 0);
                return Flow.Quit;
            default:
                Dispatch(command);
                return Flow.Onward;
        }
    }

    private Flow Loop(Command command, Func<int, bool> goesOn)
    {
        for (int pass = 0; goesOn(pass); pass++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            CountPass(command);
            if (pass == PassesBeforeDoubt && EndlessLoop.IsCertain(command, workspace.Plots))
                throw new InputException(command.Location, "Nothing in this loop changes its condition, so it would pass the "
                    + $"limit of {ScriptLimits.LoopPasses:N0} loop passes.");
            Flow flow = RunBlock(command.Body);
            if (flow is Flow.Quit or Flow.Jump || (flow != Flow.Onward && --levelsToLeave > 0))
                return flow;
            if (flow == Flow.Break)
                break;
        }
        return Flow.Onward;
    }

    private bool Holds(Command command) => Read(command, text => Words.Split(text) switch
    {
        // Words that name no vector, as in if $corner = tt, are compared as text.
        [var left, "=" or "==" or "eq" or "<>" or "!=" or "ne", var right] parts when IsText(left) && IsText(right)
            && command.Text.Contains('$', StringComparison.Ordinal) =>
            left.Equals(right, StringComparison.OrdinalIgnoreCase) == parts[1] is "=" or "==" or "eq",
        _ => workspace.Evaluate(text) is Vector truth && Enumerable.Range(0, truth.Count).Any(i => truth[i] != 0),
    });

    private bool IsText(string word) =>
        word.Length > 0 && char.IsLetter(word[0]) && word.All(letter => char.IsLetterOrDigit(letter) || letter == '_')
        && workspace.Plots.Find(word.ToLowerInvariant()) is null;

    // What cannot be read is false, zero or empty.
    private T? Read<T>(Command command, Func<string, T> read)
    {
        T? result = default;
        workspace.Attempt(command.Location, () => result = read(workspace.Variables.Substitute(command.Text)),
            command.Name is "if" or "while" or "dowhile" ? "The condition is taken as false." : "The line is skipped.");
        return result;
    }

    private void Dispatch(Command command)
    {
        string name = command.Name;
        if (name == "run")
        {
            new CardRunner(workspace).Run(command.Location);
        }
        else if (name is "reset" or "mc_source")
        {
            workspace.Require(command.Location, workspace.Circuit.Reset);
        }
        else if (AnalysisReader.Names.Contains(name) || UnsupportedAnalyses.Contains(name))
        {
            workspace.AttemptAnalysis(command.Location, name, () => new AnalysisRunner(workspace).RunCommand(
                UnsupportedAnalyses.Contains(name) ? throw new CommandException($"The {name} analysis is not supported.")
                : $"{name} {workspace.Variables.Substitute(command.Text, exact: true)}"));
        }
        else
        {
            workspace.Attempt(command.Location, () => Perform(command), CircuitCommands.ContainsKey(name)
                ? "The line is skipped, so later analyses lack this change." : "The line is skipped.");
        }
    }

    private void Perform(Command command)
    {
        string name = command.Name;
        if (CircuitCommands.TryGetValue(name, out var action))
            Change(command, action);
        else if (name == "let")
            VectorCommands.Let(workspace, command.Text);
        else if (DataCommands.TryGetValue(name, out action))
            action(workspace, workspace.Variables.Substitute(command.Text));
        else if (PrintingCommands.TryGetValue(name, out action))
            Print(command, action);
        else if (!Idle.Contains(name))
            throw Unavailable(name);
    }

    private void Change(Command command, Action<Workspace, string> action)
    {
        try
        {
            action(workspace, workspace.Variables.Substitute(command.Text, exact: true));
        }
        catch (InputException refusal) when (refusal.Location is null)
        {
            throw new CommandException(refusal.Message);
        }
    }

    private void Print(Command command, Action<Workspace, string> action)
    {
        var (text, file, append) = Words.Redirection(command.Text);
        text = workspace.Variables.Substitute(
            text, exact: command.Name is "meas" or "measure" or "fourier", goesOn: command.Name == "echo");
        if (file is null)
            action(workspace, text);
        else
            workspace.Redirect(workspace.Variables.Substitute(file), append, () => action(workspace, text));
    }

    private static CommandException Unavailable(string name)
    {
        if (Refused.Contains(name) || name.StartsWith('!'))
            return new(
                $"'{name}' is refused: a deck may not {(name == "cd" ? "change the working folder" : "start a program")}.");
        if (UnsupportedAndFatal.Contains(name))
            return new($"The command '{name}' is not supported.") { IsFatal = true };
        return new(name.StartsWith('.') ? $"'{name}' is a card, and has no effect inside .control."
            : $"Unknown or unsupported command '{name}'.{Spelling.Suggest(name, Names)}");
    }
}
