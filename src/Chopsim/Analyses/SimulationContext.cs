using System.Runtime.ExceptionServices;
using Chopsim.Circuits;
using Chopsim.Devices.Behavioural;
using Chopsim.Devices.Bsim4;

namespace Chopsim.Analyses;

/// <summary>What all analyses of one circuit share: its settings, its warnings and its threads.</summary>
internal sealed class SimulationContext
{
    private readonly List<string> warnings;

    public SimulationContext(Circuit circuit, SimulationOptions options, IEnumerable<string> earlierWarnings)
    {
        (Circuit, Options) = (circuit, options);
        warnings = [.. earlierWarnings.Concat(circuit.Warnings).Distinct()];
        IReadOnlyDictionary<string, double> settings = circuit.Netlist.Options;
        Gmin = settings.GetValueOrDefault("gmin");
        // A deck may tighten these but not loosen them. They bound an estimate two orders below the method's own, hence the ten.
        RelativeTolerance = Math.Clamp(10 * settings.GetValueOrDefault("reltol", 1), 1e-7, 1e-3);
        VoltageTolerance = Math.Clamp(10 * settings.GetValueOrDefault("vntol", 1), 1e-9, 1e-6);
        CurrentTolerance = Math.Clamp(10 * settings.GetValueOrDefault("abstol", 1), 1e-15, 1e-11);
        IsLinear = circuit.Devices.All(device => device.IsLinear);
        DependsOnTime = circuit.Devices.Any(device => device.DependsOnTime);
        Signals = new SignalTable(circuit, options.Reports);
        Chatter = new Chatter(circuit);
        Strays = StrayCapacitance.Of(circuit);
    }

    public Circuit Circuit { get; }

    public SimulationOptions Options { get; }

    public SignalTable Signals { get; }

    public StrayCapacitance Strays { get; }

    public Chatter Chatter { get; }

    public TimeDomain.StepFloor StepFloor { get; } = new();

    /// <summary>The capacitors that leave the circuit active; null until some analysis has looked.</summary>
    public Devices.Capacitor[]? NegativeCapacitors { get; set; }

    /// <summary>The deck's own gmin, or zero.</summary>
    public double Gmin { get; }

    public double RelativeTolerance { get; }

    public double VoltageTolerance { get; }

    public double CurrentTolerance { get; }

    public bool IsLinear { get; }

    /// <summary>Whether some model has a kink, so that its slopes depend on the size of a tone.</summary>
    public bool HasModelKinks => Circuit.Devices.OfType<Bsim4Batch>().Any();

    public bool HasExpressionKinks => Circuit.Devices.OfType<BehaviouralBatch>().Any();

    public int Threads => Options.Threads > 0 ? Options.Threads : Environment.ProcessorCount;

    /// <summary>Whether some device, apart from the independent sources, reads the time.</summary>
    public bool DependsOnTime { get; }

    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (warnings)
                return [.. warnings];
        }
    }

    public void Warn(string message)
    {
        lock (warnings)
        {
            if (!warnings.Contains(message))
                warnings.Add(message);
        }
    }

    /// <summary>An element's operating-point quantities, such as gm; null if it reports none.</summary>
    public IReadOnlyDictionary<string, double>? Observe(string element, Equations equations, CircuitState state, double time) =>
        Circuit.Devices
            .Select(device => device.Observe(element, equations.State(state.X, state.Discrete, time)))
            .FirstOrDefault(found => found is not null);

    public void Report(string progress) => Options.Progress?.Report(progress);

    public void CheckCancellation() => Options.Cancellation.ThrowIfCancellationRequested();

    /// <summary>
    /// Runs independent jobs, each thread with a workspace of its own. No job may depend on what its workspace did
    /// before, which keeps results the same for any number of threads.
    /// </summary>
    public void InParallel<TWorkspace>(int jobs, Func<TWorkspace> workspace, Action<int, TWorkspace> job)
    {
        int next = -1;
        void Work(int thread)
        {
            TWorkspace? own = default;
            for (int index; (index = Interlocked.Increment(ref next)) < jobs;)
            {
                CheckCancellation();
                job(index, own ??= workspace());
            }
        }

        int threads = Math.Min(jobs, Threads);
        if (threads <= 1)
        {
            Work(0);
            return;
        }
        try
        {
            Parallel.For(0, threads, Work);
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }
}
