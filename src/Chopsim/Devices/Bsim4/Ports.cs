using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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
    // Ground and spare lanes are left out: their additions to the sink would each wait for the one before.
    private readonly (uint Value, uint Place)[] moves;
    private readonly int vectorCount, highest;

    private Scatter(int lanes, int vectors, Func<int, int, int> place)
    {
        var list = new List<(uint, uint)>(lanes * vectors);
        for (int vector = 0; vector < vectors; vector++)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                if (place(lane, vector) is > 0 and var target)
                {
                    list.Add(((uint)(vector * Real4Math.Width + lane), (uint)target));
                    highest = Math.Max(highest, target);
                }
            }
        }
        (moves, vectorCount) = ([.. list], vectors);
    }

    public static Scatter Rows(int lanes, params Node4[] rows) => new(lanes, rows.Length, (lane, i) => rows[i][lane]);

    /// <summary>The slots of a block of the Jacobian, row after row.</summary>
    public static Scatter Block(CircuitBuilder builder, int lanes, Node4[] rows, Node4[] columns) => new(
        lanes, rows.Length * columns.Length,
        (lane, i) => builder.Slot(rows[i / columns.Length][lane], columns[i % columns.Length][lane]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Span<double> target, params ReadOnlySpan<Real4> vectors)
    {
        ref double places = ref Places(target), values = ref Values(vectors);
        foreach (var (value, place) in moves)
            Unsafe.Add(ref places, place) += Unsafe.Add(ref values, value);
    }

    /// <summary>Adds currents and charges in one pass, since they go to the same places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBoth(Span<double> f, ReadOnlySpan<Real4> currents, Span<double> q, ReadOnlySpan<Real4> charges)
    {
        ref double toF = ref Places(f), fromF = ref Values(currents), toQ = ref Places(q), fromQ = ref Values(charges);
        foreach (var (value, place) in moves)
        {
            double current = Unsafe.Add(ref toF, place) + Unsafe.Add(ref fromF, value);
            double charge = Unsafe.Add(ref toQ, place) + Unsafe.Add(ref fromQ, value);
            Unsafe.Add(ref toF, place) = current;
            Unsafe.Add(ref toQ, place) = charge;
        }
    }

    // Slicing checks once what indexing would check at every move.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Places(Span<double> target) => ref MemoryMarshal.GetReference(target[..(highest + 1)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Values(ReadOnlySpan<Real4> vectors) =>
        ref Unsafe.As<Real4, double>(ref MemoryMarshal.GetReference(vectors[..vectorCount]));
}

/// <summary>The intrinsic drain, gate, source and body of four transistors.</summary>
internal sealed class Terminals
{
    public readonly Node4 Drain, Gate, Source, Body;
    private readonly Scatter rows, block;

    public Terminals(CircuitBuilder builder, Wiring[] lanes)
    {
        Drain = new(lanes, w => w.Drain);
        Gate = new(lanes, w => w.Gate);
        Source = new(lanes, w => w.Source);
        Body = new(lanes, w => w.Body);
        Node4[] all = [Drain, Gate, Source, Body];
        rows = Scatter.Rows(lanes.Length, all);
        block = Scatter.Block(builder, lanes.Length, all, Columns);
    }

    /// <summary>The order of a Dual3's derivatives, then the source that they are measured from.</summary>
    public Node4[] Columns => [Gate, Drain, Body, Source];

    /// <summary>Stamps flows given for an NMOS. Polarity turns their sign, and twice over that of their slopes.</summary>
    [MethodImpl(MethodImplOptions.NoInlining), SkipLocalsInit]
    public void Stamp(in Flows currents, in Flows charges, Real4 polarity, in Stamps stamps)
    {
        Unsafe.SkipInit(out Table f);
        Unsafe.SkipInit(out Table q);
        Tabulate(currents, polarity, ref f);
        Tabulate(charges, polarity, ref q);
        rows.AddBoth(stamps.F, f[..4], stamps.Q, q[..4]);
        block.AddBoth(stamps.G, f[4..], stamps.C, q[4..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tabulate(in Flows flows, Real4 polarity, ref Table table)
    {
        Row(0, flows.Drain, polarity, ref table);
        Row(1, flows.Gate, polarity, ref table);
        Row(2, -(flows.Drain + flows.Gate + flows.Body), polarity, ref table);
        Row(3, flows.Body, polarity, ref table);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Row(int row, Dual3 flow, Real4 polarity, ref Table table)
    {
        table[row] = polarity * flow.Value;
        table[4 * row + 4] = flow.Dx;
        table[4 * row + 5] = flow.Dy;
        table[4 * row + 6] = flow.Dz;
        table[4 * row + 7] = -(flow.Dx + flow.Dy + flow.Dz);
    }

    /// <summary>Four values, then their Jacobian row after row.</summary>
    [InlineArray(20)]
    private struct Table
    {
        private Real4 first;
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

    [MethodImpl(MethodImplOptions.NoInlining), SkipLocalsInit]
    public void Stamp(in Dual1 flow, Real4 polarity, Span<double> values, Span<double> jacobian)
    {
        rows.Add(values, polarity * flow.Value, -polarity * flow.Value);
        block.Add(jacobian, flow.Slope, -flow.Slope, -flow.Slope, flow.Slope);
    }

    [MethodImpl(MethodImplOptions.NoInlining), SkipLocalsInit]
    public void StampConductance(in Dual3 conductance, Real4 polarity, ReadOnlySpan<double> x, in Stamps stamps)
    {
        Real4 drop = polarity * Voltage(x);
        Stamp(conductance.Value * Dual1.Variable(drop), polarity, stamps.F, stamps.G);
        Dual3 current = drop * conductance;
        Real4 sum = current.Dx + current.Dy + current.Dz;
        controls.Add(stamps.G, current.Dx, current.Dy, current.Dz, -sum, -current.Dx, -current.Dy, -current.Dz, sum);
    }
}
