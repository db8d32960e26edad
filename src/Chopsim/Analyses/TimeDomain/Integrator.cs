using System.Runtime.Intrinsics;
using Chopsim.Circuits;
using Chopsim.Numerics;
using Chopsim.Results;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>The bounds within which an <see cref="Integrator"/> chooses its steps.</summary>
/// <param name="LongestStep">Seconds.</param>
/// <param name="Growth">The largest ratio of a step to the one before.</param>
/// <param name="ShortestRestart">The first step after a flip is never shorter, however fast a node is.</param>
/// <param name="TracksSensitivity">Whether flips record how they answer to a small signal.</param>
internal sealed record StepPolicy(double LongestStep, double Growth, double ShortestRestart, bool TracksSensitivity);

/// <summary>Advances the circuit step by step under error control, landing on every source corner and event.</summary>
internal sealed class Integrator
{
    // A landing aims this fraction past the crossing, so that the flipped discrete state has a margin to hold on to.
    private const double Overshoot = 1e-8;

    // With noise, a step covers this much of the way to the next edge.
    private const double Approach = 0.6;

    // The next step's error estimate sees this step's noise dying away, and must be well below one for steps to grow.
    private const double NoiseAllowance = 25;
    private const int MostCascades = 20, MostLandings = 12, MostStalls = 2000, MostFutileCuts = 3;

    private readonly Equations equations;
    private readonly StepPolicy policy;
    private readonly EventDetector watcher;
    private readonly ChatterWatch chatter;
    private readonly CollapseWatch collapse = new();
    private readonly double[] x, charge, slope;
    private readonly StageValues[] earlier;
    private readonly double newtonTolerance;
    private Evaluation? first;
    private int[] due = [];
    private double proposed, earlierLength, corner, lastCorner, flipTime, flipLength, flipAhead, approachLength;
    private bool atCorner, isConsistent, hasHistory, recovering, wasCut;
    private int stalls, lastFlipped;

    // A long run of like steps follows an oscillation, whose errors add up instead of dying away; so they are held tighter.
    private int evenSteps;

    public Integrator(Equations equations, StepPolicy policy, Factoriser factoriser)
    {
        (this.equations, this.policy) = (equations, policy);
        int size = equations.Circuit.Size;
        (x, charge, slope, earlier) = (new double[size], new double[size], new double[size], new StageValues[size]);
        Solver = new StageSolver(equations, factoriser);
        Scale = new ErrorScale(equations.Context);
        Step = new Step { Values = new StageValues[size] };
        watcher = new EventDetector(equations);
        // A ramp in place of a comparison is far narrower than the error that a step may make.
        newtonTolerance = equations.Circuit.Ramps.Count > 0 ? 1e-4 : 0.5;
        chatter = new ChatterWatch(equations, watcher);
    }

    public StageSolver Solver { get; }

    public ErrorScale Scale { get; }

    /// <summary>The latest step. The next one overwrites it.</summary>
    public Step Step { get; }

    public double Time { get; private set; }

    public double[] Charge => charge;

    public bool IsAtCorner => atCorner;

    public bool IsAtEdge => atCorner || due.Length > 0;

    public double LongestStep => Math.Min(policy.LongestStep, equations.Excitation.LongestStep);

    /// <summary>Try each step to its limit, as when repeating a grid that is known to be fine enough.</summary>
    public bool FollowsLimits { get; set; }

    /// <summary>Fills a step's stages with a guess, from a nearby solution; without it they are extrapolated.</summary>
    public Action<Step>? Predictor { get; set; }

    /// <summary>
    /// Device noise. Each step is chosen without its own noise and then solved again with it, so the choice cannot bias
    /// the draw. Steps also shrink towards each edge, since what a switch samples is the noise of its last instants.
    /// </summary>
    public NoiseProcess? Noise { get; init; }

    /// <summary>The shortest time that the user has asked to see, if any.</summary>
    public double SignalScale { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the latest step was cut short by its limit alone.</summary>
    public bool WasLimited { get; private set; }

    private double Floor => Math.Min(equations.Context.StepFloor.Seconds, LongestStep);

    // Times closer than this are one instant.
    private double Resolution =>
        Math.Max(32 * (Math.BitIncrement(Math.Abs(Time)) - Math.Abs(Time)), 1e-6 * policy.ShortestRestart);

    /// <summary>
    /// Starts from a state. If it is not <paramref name="consistent"/> with the sources, the first step is taken
    /// unchecked and brings it into line.
    /// </summary>
    public void Start(double time, CircuitState state, double firstStep, bool consistent)
    {
        Evaluation start = first = equations.Evaluate(state, time);
        for (int i = 1; i < x.Length; i++)
            (x[i], charge[i], slope[i]) = (state.X[i], start.Q[i], -start.F[i]);
        (Time, Step.Discrete, proposed, isConsistent) = (time, state.Discrete, firstStep, consistent);
        (corner, flipTime, due) = (double.NegativeInfinity, double.NegativeInfinity, []);
        (atCorner, hasHistory, recovering, stalls, evenSteps) = (false, false, false, 0, 0);
        Scale.Restart(x);
        chatter.Restart();
        collapse.Restart();
        CircuitNotes.NegativeCapacitance(equations, state, time);
    }

    public bool HasReached(double time) => Time >= time - Resolution;

    /// <summary>Takes one step that ends no later than <paramref name="limit"/>.</summary>
    public Step Advance(double limit)
    {
        equations.Context.CheckCancellation();
        if (corner <= Time + Resolution)
            (lastCorner, corner) = (Time, equations.Excitation.NextCorner(Time + Resolution));
        double end = corner <= limit + Resolution ? corner : limit;
        bool[] oldDiscrete = Step.Discrete;
        int[] causes = due;
        (Step.Start, Step.AfterCorner, Step.AfterFlip, Step.SharpLength, Step.Flips) = (Time, atCorner, false, 0, []);
        if (due.Length > 0)
            Flip(due);

        Step.Length = ChooseLength(end - Time);
        double crossing, error, errorBeforeCut = double.PositiveInfinity;
        int cascades = 0, futileCuts = 0;
        for (int landings = 0; ;)
        {
            if (!TrySolve())
            {
                collapse.NewtonFailed();
                Shorten(0.25);
                continue;
            }
            crossing = watcher.FirstCrossing(Step, x, Solver, startJumps: Step.AfterFlip || !isConsistent);
            if (crossing * Step.Length <= Resolution && cascades++ < MostCascades)
            {
                int[] immediate = watcher.Due(Math.Max(crossing, Resolution / Step.Length), Step.Length);
                causes = causes.Length > 0 ? causes : immediate;
                Flip(immediate);
                Step.Length = ChooseLength(end - Time);
                continue;
            }
            if (Noise is not null && crossing is > 0 and < double.PositiveInfinity
                && landings++ < MostLandings && IsFarFromFlip(crossing))
            {
                (flipAhead, Step.Length) = (Time + crossing * Step.Length, Approach * crossing * Step.Length);
                continue;
            }
            if (crossing > 0 && (1 - crossing - 4 * Overshoot) * Step.Length > Resolution && landings++ < MostLandings)
            {
                Step.Length = crossing * Step.Length * (1 + Overshoot) + Resolution / 4;
                continue;
            }
            error = Step.AfterFlip || !isConsistent
                ? 0
                : Solver.Error(Step, slope, Scale) * Math.Clamp(evenSteps * evenSteps / 100.0, 1, 25);
            // A voltage that copies a capacitor's current jumps at a corner, and no shorter step makes the jump smaller.
            futileCuts = Step.AfterCorner && Math.Abs(error / errorBeforeCut - 1) < 0.1 ? futileCuts + 1 : 0;
            errorBeforeCut = error;
            if (futileCuts == MostFutileCuts)
                (Step.AfterFlip, Step.SharpLength, error) = (true, Step.Length, 0);
            // A repeated grid is given some slack, or every small change in the orbit would change the grid.
            if (error <= (FollowsLimits && !recovering ? 3 : 1) || Step.Length <= Math.Max(Floor, 4 * Resolution))
                break;
            Shorten(Math.Clamp(0.8 * Math.Pow(error, -0.3), 0.1, 0.7));
        }

        if (Step.AfterFlip && policy.TracksSensitivity)
            Step.Flips = watcher.Sensitivities(x, Time, oldDiscrete, Step.Discrete, causes);
        due = crossing <= 1 ? watcher.Due(1, Step.Length) : [];
        if (cascades > MostCascades && chatter.Reverses(due, new CircuitState(x, Step.Discrete), Time))
            throw Chattering();
        stalls += cascades > MostCascades ? MostCascades : 0;
        Step.Error = error;
        Accept(end, error);
        return Step;
    }

    private bool IsFarFromFlip(double crossing)
    {
        approachLength = SharpLength(EventDetector.Flipped(Step.Discrete, watcher.Due(crossing * (1 + 1e-6), Step.Length)));
        return crossing * Step.Length > approachLength;
    }

    private double SharpLength(bool[] flipped) => Math.Max(
        Math.Min(watcher.FastestTime(x, Time, Step.Discrete, flipped), 1e-4 * policy.LongestStep),
        Math.Max(policy.ShortestRestart, 4 * Resolution));

    private void AddNoise(NoiseProcess noise)
    {
        StageValues[] currents = noise.Draw(Step, Solver);
        Step.Values.CopyTo(earlier, 0);
        if (!Solver.Solve(Step, charge, Scale, newtonTolerance, mostIterations: 40, currents))
            throw Failure();
        foreach (int i in Scale.Watched)
        {
            double stageChange = Vector256.Sum(Vector256.Abs(Step.Values[i].Values - earlier[i].Values));
            Scale.NoiseFloor[i] = Math.Max(Scale.NoiseFloor[i] / 2, NoiseAllowance * stageChange);
        }
        Solver.Advance(Step.Length, charge, slope);
        for (int i = 1; i < slope.Length; i++)
            slope[i] += currents[i][Step.EndLane];
    }

    private void Flip(int[] discrete)
    {
        bool[] flipped = EventDetector.Flipped(Step.Discrete, discrete);
        flipLength = SharpLength(flipped);
        (flipTime, proposed, hasHistory, lastFlipped) = (Time, flipLength, false, discrete[0]);
        (Step.Discrete, Step.AfterFlip, Step.SharpLength) = (flipped, true, flipLength);
        if (chatter.Hovers(discrete, new CircuitState(x, flipped), Time, LongestStep))
            throw Chattering();
    }

    private double ChooseLength(double span)
    {
        double length = FollowsLimits && !recovering ? span : proposed;
        // An edge that begins after a long quiet stretch is rarely crossed in one step.
        if (atCorner && !FollowsLimits && !equations.Context.IsLinear && length >= span && earlierLength > 4 * span)
            length = span / 6;
        double graded = flipLength + (policy.Growth - 1) * (Time - flipTime);
        Step.IsGraded = graded <= length * (1 + 1e-3) && 2 * graded < span;
        length = Math.Min(Step.IsGraded ? graded : Math.Min(length, graded), LongestStep);
        if (Noise is not null)
            length = Math.Min(length, LengthBeforeEdges());
        length = Math.Max(length, Floor);
        // Two even steps are better than a long one and a sliver.
        return length >= 0.999 * span ? span : 2 * length <= span ? length : span < 2 * Floor ? span : span / 2;
    }

    private double LengthBeforeEdges()
    {
        double toFlip = flipAhead - Time, length = toFlip > approachLength ? Approach * toFlip : double.PositiveInfinity;
        double edge = (equations.Excitation.NextCorner(corner + Resolution) - corner) / 4;
        return corner - Time > edge ? Math.Min(length, Approach * (corner - Time)) : length;
    }

    private void Shorten(double factor)
    {
        double shortest = Math.Max(Floor, 4 * Resolution);
        if (Step.Length <= shortest)
            throw Failure();
        Step.Length = Math.Max(factor * Step.Length, shortest);
        (Step.IsGraded, recovering, wasCut) = (false, true, true);
    }

    private bool TrySolve()
    {
        StageValues[] values = Step.Values;
        for (int i = 1; i < x.Length; i++)
            values[i].Values = Vector256.Create(x[i]);
        // A guess can land far up an exponential, and at the floor there is no shorter step to fall back on.
        if (!equations.Context.IsLinear && Step.Length > Floor)
        {
            // In an unchecked step, a guess from a distant solution could turn a flip-flop over unnoticed; and a ramp's
            // equations have false roots beyond its ends.
            if (Predictor is not null && isConsistent && equations.Circuit.Ramps.Count == 0)
                Predictor(Step);
            else if (hasHistory && !atCorner && Step.Length < 1.5 * earlierLength)
                Extrapolate();
        }
        // Where voltages jump, a shorter step would not bring the solution any nearer.
        bool isLastResort = Step.AfterFlip || !isConsistent || Step.Length <= Floor;
        return Solver.Solve(Step, charge, Scale, newtonTolerance, mostIterations: isLastResort ? 60 : 10);
    }

    private void Extrapolate()
    {
        double ratio = Step.Length / earlierLength;
        Vector256<double> first = Radau.Parabola(1 + ratio * Radau.FirstPosition);
        Vector256<double> second = Radau.Parabola(1 + ratio * Radau.SecondPosition);
        Vector256<double> third = Radau.Parabola(1 + ratio);
        var onward = new Block(
            Vector256.Create(first[0], second[0], third[0], 0),
            Vector256.Create(first[1], second[1], third[1], 0),
            Vector256.Create(first[2], second[2], third[2], 1));
        for (int i = 1; i < x.Length; i++)
            Step.Values[i] = StageValues.Multiply(onward, earlier[i]);
    }

    private void Accept(double end, double error)
    {
        bool landed = Time + Step.Length >= end - Resolution;
        stalls = Step.Length <= 4 * Resolution || (Step.AfterFlip && due.Length > 0) ? stalls + 1 : Math.Max(0, stalls - 1);
        if (stalls > MostStalls || collapse.IsStuck(Step.Length, error, LongestStep, Floor))
            throw Failure();
        if (Noise is null)
            Solver.Advance(Step.Length, charge, slope);
        else
            AddNoise(Noise);
        Solver.X(Step.EndLane).CopyTo(x, 0);
        Step.Values.CopyTo(earlier, 0);
        Scale.Include(x);
        watcher.Accept();
        Time = landed ? end : Time + Step.Length;
        atCorner = landed && end == corner;
        hasHistory = isConsistent && !Step.AfterFlip;
        evenSteps = atCorner || Noise is not null || Step.Length > 1.8 * earlierLength ? 0 : Math.Min(evenSteps + 1, 100);
        (isConsistent, earlierLength) = (true, Step.Length);
        WasLimited = landed && !atCorner && !wasCut && !Step.AfterFlip && !Step.AfterCorner && due.Length == 0;
        // A step that had to be cut is a poor reason to lengthen the next; one that only met its limit, none to shorten it.
        proposed = Math.Max(Noise is not null && WasLimited ? proposed : 0,
            Step.Length * Math.Min(wasCut ? 1.3 : policy.Growth, 0.85 * Math.Pow(error + 1e-12, -0.25)));
        (recovering, wasCut) = (recovering && !landed, false);
    }

    private string When => $"at {Engineering.Format(Time, "s", 6)}";

    private ConvergenceException Chattering() => new(
        $"'{equations.Circuit.DiscreteStates[lastFlipped].Element}' switches back and forth without end {When}. "
        + "Give it hysteresis or a delay.");

    private string Advice() => NegativeCapacitors.AtAnyBias(equations.Circuit) is [_, ..] negative
        ? CircuitNotes.Describe(negative)
        : "Check for a voltage that runs away or an expression that has no value there, and give those nodes some capacitance.";

    private Exception Failure()
    {
        if (Solver.Undetermined == 0 && stalls > MostStalls && Time - flipTime < 10 * flipLength)
        {
            equations.Context.Chatter.Report(equations, new CircuitState(x, Step.Discrete), Time, lastFlipped);
            return Chattering();
        }
        // In a very short step, a huge capacitor can leave the conductances beside it to rounding, so that it seems to float.
        string worst = Solver.Undetermined != 0 ? equations.Context.Signals.Label(Solver.Undetermined) : Solver.WorstNodes;
        Exception failure = Solver.Undetermined != 0
            ? equations.Context.Signals.Singular(Solver.Undetermined, When)
            : new ConvergenceException($"The time step shrank to nothing {When}. The worst nodes are {worst}. {Advice()}");
        // A longest step that the user has set short says nothing of the signals, so the floor may rise to it.
        double scale = Math.Min(double.IsFinite(SignalScale) ? SignalScale : LongestStep, corner - lastCorner);
        equations.Context.StepFloor.Propose(
            failure, equations, [first!, equations.Evaluate(new CircuitState(x, Step.Discrete), Time)],
            scale, $"{When} around {worst}");
        return failure;
    }
}
