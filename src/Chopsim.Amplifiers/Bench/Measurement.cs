using Chopsim.Amplifiers.Figures;

namespace Chopsim.Amplifiers.Bench;

/// <summary>
/// One way of measuring some figures. It says what it provides and needs, and the <see cref="Procedure"/> decides when it runs.
/// Each channel has an instance of its own.
/// </summary>
/// <remarks>
/// A measurement adds itself with <see cref="Register{T}"/> from a module initialiser. That keeps it to one file without
/// reflection, which the native build would trim away.
/// </remarks>
internal abstract class Measurement
{
    private static readonly List<Func<Measurement>> Factories = [];

    public abstract IReadOnlyList<FigureDefinition> Provides { get; }

    /// <summary>Figures that are measured first. If one of them is absent, so are this measurement's, for its reason.</summary>
    public virtual IReadOnlyList<FigureDefinition> Needs => [FigureTable.Gain];

    public virtual bool NeedsStability => true;

    /// <summary>
    /// Whether it simulates circuits of its own, side by side with other such measurements. It may then analyse the session's
    /// steady state only in <see cref="Prepare"/>.
    /// </summary>
    public virtual bool RunsApart => false;

    /// <summary>Whether the datasheet goes on without its figures when a simulation does not converge.</summary>
    public virtual bool MayFail => RunsApart;

    public static IEnumerable<Measurement> CreateAll() => Factories.Select(create => create());

    /// <summary>Readings that follow from the setup alone, whatever was asked for. With any, nothing is measured.</summary>
    public virtual IEnumerable<(FigureDefinition, Reading)> Foregone(Session session) => [];

    public virtual void Prepare(Session session) { }

    /// <summary>A reading for each figure that it provides and the session wants.</summary>
    public abstract IEnumerable<(FigureDefinition, Reading)> Measure(Session session);

    /// <summary>Adds its curves. This comes after every figure, since a sweep may refine the steady state's grid.</summary>
    /// <param name="session">The one that it measured.</param>
    /// <param name="curves">What to add to.</param>
    public virtual void Draw(Session session, Curves curves) { }

    protected static void Register<T>() where T : Measurement, new() => Factories.Add(() => new T());

    protected IEnumerable<(FigureDefinition, Reading)> Each(Reading reading) => Provides.Select(figure => (figure, reading));

    protected Reading Needed(Session session, FigureDefinition figure) => Needs.Contains(figure)
        ? session.Readings[figure]
        : throw new InvalidOperationException($"{GetType().Name} reads {figure}, which is not among its needs.");
}
