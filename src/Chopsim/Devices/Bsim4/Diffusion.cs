namespace Chopsim.Devices.Bsim4;

/// <summary>An end of the channel, as the netlist names it.</summary>
internal enum End
{
    Source,
    Drain,
}

/// <summary>The source or drain diffusion of one copy of a transistor: area in m², lengths in m.</summary>
/// <param name="Area">Of the bottom.</param>
/// <param name="Perimeter">Along the isolation.</param>
/// <param name="GateEdge">Along the gate.</param>
internal readonly record struct Diffusion(double Area, double Perimeter, double GateEdge)
{
    // By GEOMOD: whether the outermost diffusion is isolated, shared with a neighbour, or merged with one without contacts.
    private const string OuterSource = "iissismmmis", OuterDrain = "isismmismsi";

    /// <summary>The letter that parameters of this end carry.</summary>
    public static char Letter(End end) => end == End.Source ? 's' : 'd';

    public static Diffusion Of(Transistor t, End end)
    {
        Diffusion drawn = FromLayout(t, end);
        double perimeter = t.Element.Parameters.TryGetValue($"p{Letter(end)}", out double given)
            ? given - (t["permod"] == 1 ? drawn.GateEdge : 0)
            : drawn.Perimeter;
        // Version 4.5 lets a perimeter shorter than the gate's edge leave a negative remainder.
        if (!t.Model.IsVersion45)
            perimeter = Math.Max(0, perimeter);
        return new Diffusion(Math.Max(0, t.Line($"a{Letter(end)}", drawn.Area)), perimeter, drawn.GateEdge);
    }

    private static Diffusion FromLayout(Transistor t, End end)
    {
        int geometry = (int)t.Own("geomod");
        char kind = (end == End.Source ? OuterSource : OuterDrain)[geometry];
        bool ownsBothEnds = (end == End.Drain) == (t.Line("min", 0) == 1);
        double outer = geometry >= 9 || (int)t.Fingers % 2 == 1 ? 1 : ownsBothEnds ? 2 : 0, inner = t.Fingers - outer;

        double width = t.Size.WeffJunction, shared = t["dmcg"] - t["dmcgt"];
        double outerLength = kind switch { 'i' => shared + t["dmci"], 's' => shared, _ => t["dmdg"] - t["dmcgt"] };
        double length = outer * outerLength + inner * shared;
        return new Diffusion(length * width, 2 * length + (kind == 'i' ? outer * width : 0), width * t.Fingers);
    }
}
