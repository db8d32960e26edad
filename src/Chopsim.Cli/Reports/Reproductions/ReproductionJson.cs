using System.Text.Json;
using Chopsim.Amplifiers.Catalog;

namespace Chopsim.Cli.Reports.Reproductions;

/// <summary>The comparison with the papers, for scripts.</summary>
internal static class ReproductionJson
{
    public static void Write(Utf8JsonWriter json, IReadOnlyList<ReproductionView> views)
    {
        json.WriteObjects("amplifiers", views, view =>
        {
            json.WriteString("name", view.Amplifier.Name);
            json.WriteString("source", view.Amplifier.Source);
            json.WriteObjects("figures", view.Figures, figure =>
            {
                Write(json, figure);
                json.WriteValue("transistors", view.InTransistors(figure));
            });
            json.WriteObjects("curves", view.Curves, curve => Write(json, curve));
        });
        json.WriteObjects("tally", ReproductionView.Tally(views), row =>
        {
            json.WriteString("evidence", ReproductionView.Word(row.Basis));
            json.WriteNumber("met", row.Met);
            json.WriteNumber("aimed", row.Aimed);
        });
    }

    private static void Write(Utf8JsonWriter json, ReproducedFigure figure)
    {
        json.WriteString("name", figure.Name);
        json.WriteString("condition", figure.Condition);
        json.WriteString("settings", figure.Settings);
        json.WriteValue("published", figure.Published);
        json.WriteValue("closed_form", figure.ClosedForm);
        json.WriteValue("simulated", figure.Simulated);
        json.WriteValue("difference", figure.Difference);
        json.WriteValue("aim", figure.Aim);
        if (figure.MeetsAim is { } met)
            json.WriteBoolean("meets_aim", met);
        else
            json.WriteNull("meets_aim");
        // Scripts know two values of "basis", so the finer label has a field of its own.
        json.WriteString("basis", figure.FittedBy is null ? "predicted" : "fitted");
        json.WriteString("fitted_by", figure.FittedBy);
        json.WriteString("evidence", ReproductionView.Word(figure.Basis));
        json.WriteString("assumes", figure.Assumes);
        json.WriteString("note", figure.Note);
    }

    private static void Write(Utf8JsonWriter json, ReproducedCurve curve)
    {
        json.WriteString("title", curve.Title);
        json.WriteString("x_label", curve.X.Label);
        json.WriteString("x_unit", curve.X.Unit);
        json.WriteString("y_label", curve.Y.Label);
        json.WriteString("y_unit", curve.Y.Unit);
        json.WriteObjects("lines", curve.Lines, line =>
        {
            json.WriteString("label", line.Label);
            json.WriteValues("x", line.X);
            json.WriteValues("y", line.Y);
        });
    }
}
