using System.Diagnostics;
using System.Text;
using Chopsim.Analyses;
using Chopsim.Netlists;
using Chopsim.Netlists.Expressions;
using Chopsim.Scripting.Files;
using Chopsim.Scripting.Language;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting;

/// <summary>The state of one run of a deck, which its cards and commands act on.</summary>
internal sealed class Workspace
{
    private readonly ScriptOptions options;
    private readonly HashSet<string> warned = [];
    private StringBuilder? redirected;
    private RandomDraws random;
    private long keptCharacters;
    private int calls;
    private string? unannounced;

    public Workspace(Deck deck, SimulationOptions simulation, ScriptOptions options)
    {
        (this.options, Cancellation) = (options, simulation.Cancellation);
        Variables = new Variables(this);
        Circuit = new LoadedCircuit(this, deck, simulation);
        Files = new PendingFiles(options, deck.Files);
        random = new RandomDraws(deck.Seed, "control");
    }

    public CancellationToken Cancellation { get; }

    public Stopwatch Clock { get; } = Stopwatch.StartNew();

    public LoadedCircuit Circuit { get; }

    public PlotList Plots { get; } = new();

    public Variables Variables { get; }

    public PendingFiles Files { get; }

    /// <summary>The functions made by <c>define</c>.</summary>
    public Dictionary<string, (string[] Arguments, string Body)> Functions { get; } = [];

    public OrderedDictionary<string, double> Measurements { get; } = [];

    public List<RunPlot> Drawings { get; } = [];

    public List<string> Warnings { get; } = [];

    public StringBuilder Printed { get; } = new();

    public bool HasPrinted { get; private set; }

    /// <summary>Why the first analysis that failed did so.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>The number after <c>quit</c>.</summary>
    public int QuitStatus { get; set; }

    /// <summary>The line being carried out.</summary>
    public SourceLocation Location { get; private set; }

    public ref RandomDraws Random => ref random;

    /// <summary>Numbers the vectors that <c>fourier</c> leaves.</summary>
    public int FourierCalls { get; set; }

    public bool InDegrees => Variables.Word("units") is ['d', ..];

    public int Decimals(int otherwise) => Variables.Whole("numdgt", otherwise, 1, 16);

    public Vector Evaluate(string expression) => new VectorExpression(this, expression).Single();

    public double Scalar(string expression) => Scalar(Evaluate(expression), expression);

    public static double Scalar(Vector value, string expression) =>
        value.Count > 1 ? throw new CommandException($"'{expression}' has {value.Count} points, where one number is needed.")
        : double.IsFinite(value.Real[0]) ? value.Real[0] : throw new CommandException($"'{expression}' is not a finite number.");

    /// <summary>
    /// Carries out one line. If the line is at fault it is skipped with a warning. A limit ends the run, and so does a fault
    /// that belongs to no line, such as a full disk.
    /// </summary>
    public void Attempt(SourceLocation location, Action action, string consequence = "The line is skipped.") =>
        Require(location, () =>
        {
            try
            {
                action();
            }
            catch (Exception failure)
                when (failure is CommandException { IsFatal: false } or InputException { EndsRun: false, Location: not null })
            {
                string cause = failure.Message.StartsWith($"{location}: ", StringComparison.Ordinal)
                    ? failure.Message : $"{location}: {failure.Message}";
                Warn([$"{cause} {consequence}"]);
            }
        });

    /// <summary>
    /// Carries out an analysis. If it fails the script goes on in an empty plot, so that an earlier analysis cannot pose as
    /// this one, and the run fails when it ends.
    /// </summary>
    public void AttemptAnalysis(SourceLocation location, string type, Action action) => Require(location, () =>
    {
        try
        {
            Variables.Set("sim_status", ["0"]);
            action();
        }
        catch (Exception failure)
            when (failure is CommandException { IsFatal: false } or InputException { EndsRun: false } or ConvergenceException)
        {
            Exception located = failure is CommandException or InputException { Location: null }
                ? new InputException(location, failure.Message) : failure;
            Failure ??= located;
            unannounced = located is ConvergenceException ? $"{location}: {located.Message}" : located.Message;
            Variables.Set("sim_status", ["1"]);
            Plots.Add(new DataPlot(type, "Failed analysis", ""));
            Circuit.ForgetReadings();
        }
    });

    /// <summary>Warns of a failed analysis once it is known that the run goes on after it.</summary>
    public void AnnounceFailure()
    {
        if (unannounced is not null)
            Warn([$"{unannounced} The run goes on without this analysis."]);
        unannounced = null;
    }

    public void CountCall()
    {
        if (++calls > Limits.ExpressionOperations)
            throw CommandException.PastLimit(Limits.ExpressionOperations, "function calls in a command");
    }

    public void Warn(string message) => Warn([$"{Location}: {message}"]);

    public void Warn(IEnumerable<string> located)
    {
        const int MostWarnings = 1000;
        foreach (string warning in located.Where(warning => warned.Count <= MostWarnings && warned.Add(warning)))
        {
            Warnings.Add(warned.Count <= MostWarnings ? warning : "Further warnings are not shown.");
            options.Warning?.Invoke(Warnings[^1]);
        }
    }

    public void Print(string text)
    {
        Cancellation.ThrowIfCancellationRequested();
        int room = redirected is null && options.PrintedKept is { } most ? Math.Max(0, most - Printed.Length) : text.Length;
        int kept = Math.Min(room, text.Length);
        if ((keptCharacters += kept) > ScriptLimits.PrintedCharacters)
            throw CommandException.PastLimit(ScriptLimits.PrintedCharacters, "printed characters");
        (redirected ?? Printed).Append(text, 0, kept);
        if (redirected is not null)
            return;
        HasPrinted |= text.Length > 0;
        options.Output?.Invoke(text);
    }

    public void PrintLine(string line = "") => Print(line + "\n");

    public void Redirect(string file, bool append, Action print)
    {
        var text = redirected = new StringBuilder();
        try
        {
            print();
        }
        finally
        {
            redirected = null;
        }
        byte[] bytes = Encoding.UTF8.GetBytes(text.ToString());
        if (file != "/dev/null")
            Files.Add(file, append, stream => stream.Write(bytes), whole: false);
    }

    /// <summary>Carries out a line whose failure ends the run.</summary>
    public void Require(SourceLocation location, Action action)
    {
        AnnounceFailure();
        (SourceLocation outer, Location, calls) = (Location, location, 0);
        try
        {
            action();
        }
        catch (CommandException limit)
        {
            throw new InputException(location, limit.Message) { EndsRun = true };
        }
        finally
        {
            Location = outer;
        }
    }
}
