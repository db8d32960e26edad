using System.Text;

namespace Chopsim.Amplifiers.Diagrams;

/// <summary>Draws a diagram: the main path left to right, and each branch right to left on a row of its own.</summary>
internal sealed class DiagramSvg
{
    private const int Margin = 44, RowHeight = 70, NodeWidth = 30, PartWidth = 92, BranchPitch = 104;

    private readonly StringBuilder wires = new(), symbols = new(), labels = new();

    public static string Draw(Diagram diagram, string title) => new DiagramSvg().Render(diagram, title);

    private string Render(Diagram diagram, string title)
    {
        Part[] main = [.. diagram.Main.Where(part => part.Glyph != Glyph.Wire)];
        SidePath[] above = [.. diagram.Above.Where(branch => branch.IsPresent)];
        SidePath[] below = [.. diagram.Below.Where(branch => branch.IsPresent)];
        int y = Margin + RowHeight * above.Length, right = Margin, height = y + RowHeight * below.Length + Margin;
        var places = new Dictionary<string, (int X, Part Part)>();
        foreach (Part part in main)
        {
            int width = part.Glyph == Glyph.Node ? NodeWidth : PartWidth;
            places[part.Label] = (right + width / 2, part);
            if (part.Glyph != Glyph.Node)
                Place(part, right + width / 2, y, direction: 1);
            right += width;
        }
        Add(wires, $"<path d=\"M{Margin - 12} {y}H{right + 12}\"/>");
        Label("in", Margin - 26, y + 4);
        Label("out", right + 28, y + 4);
        foreach (var (side, branches) in new[] { (-1, above), (1, below) })
        {
            foreach (var (row, branch) in branches.Index())
            {
                int from = branch.From is null ? right : places[branch.From].X;
                Route(branch, from, places[branch.To], y, y + side * RowHeight * (row + 1));
            }
        }
        return FormattableString.Invariant($"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {right + Margin + 8} {height}" role="img" aria-label="{title}"
              style="max-width:{right * 5 / 4}px;margin:auto">
            <g fill="none" stroke="currentColor" stroke-width="1.4">{wires}</g>
            <g fill="var(--panel)" stroke="currentColor" stroke-width="1.4">{symbols}</g>
            <g fill="currentColor" font-size="12" text-anchor="middle">{labels}</g></svg>
            """);
    }

    private void Route(SidePath branch, int from, (int X, Part Part) to, int mainY, int y)
    {
        Part[] parts = [.. branch.Parts.Where(part => part.Glyph != Glyph.Wire)];
        int side = Math.Sign(y - mainY), tip = mainY + side * (to.Part.Glyph == Glyph.Node ? 3 : 12);
        int pitch = Math.Min(BranchPitch, (from - to.X) / parts.Length), first = (from + to.X + pitch * (parts.Length - 1)) / 2;
        Add(wires, $"<path d=\"M{from} {(branch.From is null ? y : mainY)}V{y}H{to.X}V{tip}\"/>");
        Add(labels, $"<path d=\"M{to.X} {tip}l-4 {9 * side}h8z\"/>");
        if (branch.From is not null)
            Add(labels, $"<circle cx=\"{from}\" cy=\"{mainY}\" r=\"3\"/>");
        if (to.Part.Glyph == Glyph.Node)
            Add(labels, $"<circle cx=\"{to.X}\" cy=\"{mainY}\" r=\"3\"/>");
        foreach (var (index, part) in parts.Index())
            Place(part, first - index * pitch, y, direction: -1);
        int baseline = y + (side < 0 ? -21 : 30);
        Add(labels, $"<text x=\"{from - 6}\" y=\"{baseline}\" text-anchor=\"end\" fill=\"var(--muted)\">{branch.Title}</text>");
    }

    private void Place(Part part, int x, int y, int direction)
    {
        switch (part.Glyph)
        {
            case Glyph.Chopper:
                Add(symbols, $"<path stroke=\"var(--accent)\" d=\"M{x - 13} {y - 13}h26v26h-26zl26 26m0 -26l-26 26\"/>");
                break;
            case Glyph.Capacitor:
                Add(symbols, $"<path stroke=\"none\" d=\"M{x - 4} {y - 2}h8v4h-8z\"/>");
                Add(symbols, $"<path d=\"M{x - 4} {y - 13}v26m8 0v-26\"/>");
                break;
            case Glyph.Amplifier:
                Add(symbols, $"<path d=\"M{x - 18 * direction} {y - 20}v40l{38 * direction} -20z\"/>");
                break;
            default:
                Add(symbols, $"<rect x=\"{x - 41}\" y=\"{y - 15}\" width=\"82\" height=\"30\" rx=\"3\"/>");
                break;
        }
        if (part.Label != "")
            Label(part.Label, x, y + part.Glyph switch { Glyph.Box => 4, Glyph.Amplifier => 34, _ => 28 });
    }

    private void Label(string text, int x, int y) => Add(labels, $"<text x=\"{x}\" y=\"{y}\">{text}</text>");

    private static void Add(StringBuilder layer, FormattableString markup) => layer.Append(FormattableString.Invariant(markup));
}
