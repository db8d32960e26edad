using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Chopsim.Circuits;
using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Bsim4;

/// <summary>One node of each of up to four transistors. Spare lanes repeat the last.</summary>
internal readonly struct Node4(Wiring[] lanes, Func<Wiring, int> node)
{
    private readonly int a = node(lanes[0]), b = node(lanes[Math.Min(1, lanes.Length - 1)]);
    private readonly int c = node(lanes[Math.Min(2, lanes.Length - 1)]), d = node(lanes[^1]);

    public int this[int lane] => lane switch { 0 => a, 1 => b, 2 => c, _ => d };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Real4 Voltage(ReadOnlySpan<double> x) => Vector256.Create(x[a], x[b], x[c], x[d]);
}

/// <summary>Adds vectors to the scattered places where each transistor's rows or slots lie.</summary>
internal readonly struct Scatter
{
    private readonly int[] places;

    /// <summary>Spare lanes go to place 0, the sink.</summary>
    public Scatter(int lanes, int count, Func<int, int, int> place)
    {
        places = new int[count * Real4Math.Width];
        for (int i = 0; i < places.Length; i++)
            places[i] = i % Real4Math.Width < lanes ? place(i % Real4Math.Width, i / Real4Math.Width) : 0;
    }

    public static Scatter Rows(int lanes, params Node4[] rows) => new(lanes, rows.Length, (lane, i) => rows[i][lane]);

    /// <summary>The slots of a block of the Jacobian, row after row.</summary>
    public static Scatter Block(CircuitBuilder builder, int lanes, Node4[] rows, Node4[] columns) => new(
        lanes, rows.Length * columns.Length, (lane, i) => builder.Slot(rows[i / columns.Length][lane], columns[i % columns.Length][lane]));

    public void Add(Span<double> target, params ReadOnlySpan<Real4> vectors)
    {
        ReadOnlySpan<double> values = System.Runtime.InteropServices.MemoryMarshal.Cast<Real4, double>(vectors);
        ReadOnlySpan<int> where = places.AsSpan(0, values.Length);
        for (int i = 0; i < values.Length; i++)
            target[where[i]] += values[i];
    }
}

/// <summary>The intrinsic drain, gate, source and body of four transistors.</summary>
internal sealed class Terminals
{
    public readonly Node4 Drain, Gate, Source, Body;
    private readonly Scatter rows, block;

    public Terminals(CircuitBuilder builder, Wiring[] lanes)
    {
        (Drain, Gate, Source, Body) = (new(lanes, w => w.Drain), new(lanes, w => w.Gate), new(lanes, w => w.Source), new(lanes, w => w.Body));
        Node4[] gateLast = [Drain, Source, Body, Gate];
        rows = Scatter.Rows(lanes.Length, gateLast);
        block = Scatter.Block(builder, lanes.Length, gateLast, Columns);
    }

    /// <summary>The order of a Dual3's derivatives, then the source that they are measured from.</summary>
    public Node4[] Columns => [Gate, Drain, Body, Source];

    /// <summary>Stamps flows given for an NMOS. Polarity turns their sign, and twice over that of their slopes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Stamp(in Flows flows, Real4 polarity, bool atGate, Span<double> values, Span<double> jacobian)
    {
        Dual3 d = flows.Drain, b = flows.Body, g = flows.Gate, s = -(d + b + g);
        ReadOnlySpan<Real4> signed = [polarity * d.Value, polarity * s.Value, polarity * b.Value, polarity * g.Value];
        ReadOnlySpan<Real4> slopes =
        [
            d.Dx, d.Dy, d.Dz, -(d.Dx + d.Dy + d.Dz),
            s.Dx, s.Dy, s.Dz, -(s.Dx + s.Dy + s.Dz),
            b.Dx, b.Dy, b.Dz, -(b.Dx + b.Dy + b.Dz),
            g.Dx, g.Dy, g.Dz, -(g.Dx + g.Dy + g.Dz),
        ];
        rows.Add(values, atGate ? signed : signed[..3]);
        block.Add(jacobian, atGate ? slopes : slopes[..12]);
    }
}

/// <summary>A pair of nodes of four transistors that are not both intrinsic terminals.</summary>
internal sealed class Branch
{
    private readonly Node4 plus, minus;
    private readonly Scatter rows, block, controls;

    /// <summary>Give <paramref name="control"/> where the branch's conductance depends on the transistor's bias.</summary>
    public Branch(CircuitBuilder builder, Wiring[] lanes, Func<Wiring, int> from, Func<Wiring, int> to, Terminals? control = null)
    {
        (plus, minus) = (new Node4(lanes, from), new Node4(lanes, to));
        rows = Scatter.Rows(lanes.Length, plus, minus);
        block = Scatter.Block(builder, lanes.Length, [plus, minus], [plus, minus]);
        controls = Scatter.Block(builder, lanes.Length, [plus, minus], control?.Columns ?? []);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Real4 Voltage(ReadOnlySpan<double> x) => plus.Voltage(x) - minus.Voltage(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Stamp(in Dual1 flow, Real4 polarity, Span<double> values, Span<double> jacobian)
    {
        rows.Add(values, polarity * flow.Value, -polarity * flow.Value);
        block.Add(jacobian, flow.Slope, -flow.Slope, -flow.Slope, flow.Slope);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void StampConductance(in Dual3 conductance, Real4 polarity, ReadOnlySpan<double> x, in Stamps stamps)
    {
        Real4 drop = polarity * Voltage(x);
        Stamp(conductance.Value * Dual1.Variable(drop), polarity, stamps.F, stamps.G);
        Dual3 current = drop * conductance;
        Real4 sum = current.Dx + current.Dy + current.Dz;
        controls.Add(stamps.G, current.Dx, current.Dy, current.Dz, -sum, -current.Dx, -current.Dy, -current.Dz, sum);
    }
}
