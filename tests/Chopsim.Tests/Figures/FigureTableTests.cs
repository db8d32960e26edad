using System.Text.Json;
using System.Text.RegularExpressions;
using Chopsim.Amplifiers.Bench;
using Chopsim.Amplifiers.Design;
using Chopsim.Amplifiers.Design.Sizing;
using Chopsim.Amplifiers.Figures;
using Chopsim.Netlists;

namespace Chopsim.Tests.Figures;

public class FigureTableTests
{
    private const string Stage = """
        A stage with every kind of figure
        Vdd vdd 0 1
        Idd vdd 0 1u
        Vp ip 0 0
        Vm im 0 0
        Rp ip 0 100meg
        Rm im 0 101meg
        Rn ip n 10k
        Vck ck 0 pulse(-1 1 0 1u 1u 49u 100u)
        B1 0 op i=10u*(0.1*tanh(10*v(n,im)) + 1m*v(ck) + 1m*v(vdd) + 1e-4*v(ip))
        R1 op 0 1meg
        C1 op 0 100p
        .amplifier input=ip,im output=op supply=vdd

        """;

    private static readonly Dictionary<string, string> Sources = Directory
        .GetFiles(Folders.Repository("src"), "*.cs", SearchOption.AllDirectories)
        .ToDictionary(file => Path.GetRelativePath(Folders.Repository("src"), file), File.ReadAllText);

    private static string[] Matching(string pattern) =>
        [.. Sources.Where(file => Regex.IsMatch(file.Value, pattern)).Select(file => file.Key).Order()];

    [Fact]
    public void Each_row_has_one_measurement_and_each_measurement_has_registered_itself()
    {
        Measurement[] registered = [.. Measurement.CreateAll()];

        Assert.Equal(FigureTable.All.Select(row => row.Key).Distinct().Order(),
            registered.SelectMany(measurement => measurement.Provides).Select(row => row.Key).Order());
        Assert.Equal(typeof(Measurement).Assembly.GetTypes().Count(type => type.IsSubclassOf(typeof(Measurement))),
            registered.Length);
    }

    [Fact]
    public void At_most_three_source_files_spell_a_figure_s_key()
    {
        // The engine, which knows no figures, and its JSON give some analyses' results the same names.
        Assert.All(FigureTable.All, row => Assert.InRange(Matching($"\"{row.Key}\"").Length, 1, 3));
        Assert.Equal(["FigureTable.cs"], Matching($"\"({string.Join('|', FigureTable.All)})\"")
            .Where(file => !file.StartsWith($"Chopsim{Path.DirectorySeparatorChar}", StringComparison.Ordinal))
            .Select(Path.GetFileName).Except(["RunJson.cs"]));
    }

    [Fact]
    public void A_figure_that_only_its_row_and_its_measurement_know_reaches_every_report()
    {
        string key = FigureTable.WorstSignalLoss.Key;
        Assert.Equal(["WorstSignalLoss.cs", "FigureTable.cs"], Matching($"WorstSignalLoss|{key}").Select(Path.GetFileName));

        using var folder = new ScratchFolder();
        string deck = folder.Write("stage.cir", Stage), spec = folder.Write("s.toml", $"{key} = 0.5");
        var sheet = CommandLine.Run("datasheet", deck, "--figures", "gain", "--spec", spec, "--csv", folder.Root,
            "--html", folder.PathOf("page.html"));
        Assert.Contains(FigureTable.WorstSignalLoss.Label, sheet.Output);
        Assert.Contains(FigureTable.WorstSignalLoss.Label, File.ReadAllText(folder.PathOf("page.html")));
        Assert.Contains(key, File.ReadAllText(folder.PathOf("figures.csv")));
        Assert.True(CommandLine.Json("datasheet", deck, "--quick").GetProperty("figures").GetProperty(key).GetDouble() > 0);

        JsonElement sweep = CommandLine.Json("sweep", deck, "--samples", "3", "--spread", "rp=5%", "--figures", key,
            "--csv", folder.PathOf("runs.csv"));
        Assert.Equal(3, sweep.GetProperty("statistics").GetProperty(key).GetProperty("count").GetInt32());
        Assert.Contains(key, File.ReadAllText(folder.PathOf("runs.csv")));

        // The input's resistors come from the supply current here, so that less loss costs power.
        folder.Write("sized.cir", Stage.Replace("Idd vdd 0 1u", ".param r=20meg\nIdd vdd 0 {1e-14*r}").Replace("100meg", "{r}")
            .Replace("101meg", "{r}"));
        JsonElement design = CommandLine.Json("design",
            folder.Write("d.toml", $"deck = \"sized.cir\"\n{key} = 0.5\n[parameters]\nr = [\"1meg\", \"1g\"]"));
        Assert.InRange(design.GetProperty("figures").GetProperty(key).GetDouble(), 0.35, 0.5);
    }

    [Fact]
    public void Every_row_can_be_limited_measured_and_optimised()
    {
        var specification = Specification.Parse(string.Concat(FigureTable.All.Select(row => $"min_{row.Key} = 0\n")));
        Deck deck = Deck.Parse(Stage);
        Compliance compliance = specification.Check(Datasheet.Measure(deck, new() { Groups = specification.Groups }));

        Assert.Equal(FigureTable.All.Select(row => row.Key), compliance.Verdicts.Select(verdict => verdict.Requirement.Figure));
        Assert.All(compliance.Verdicts, verdict => Assert.NotEqual(Absence.NotRequested, verdict.Reading.Absence));
        Assert.All(compliance.Verdicts,
            verdict => Assert.True(double.IsFinite(Goal.Of(verdict.Requirement).Single().Excess(verdict))));
    }

    [Fact]
    public void The_order_in_which_measurements_are_written_changes_no_bit()
    {
        string[] Readings(IEnumerable<Measurement> measurements)
        {
            var session = new Session(new Specimen(new Testbench(Deck.Parse(Stage)), null), 0, FigureGroups.All, isSample: false);
            var procedure = new Procedure(session, measurements);
            procedure.Run(FigureTable.All);
            return [.. FigureTable.All.Select(row => $"{procedure[row]}")];
        }

        Assert.Equal(Readings(Measurement.CreateAll()), Readings(Measurement.CreateAll().Reverse()));
    }

    [Fact]
    public void Figures_and_verdicts_still_serialise_as_plain_records()
    {
        Datasheet sheet = Datasheet.Measure(Deck.Parse(Stage), new() { Groups = FigureGroups.Corners });
        var specification = Specification.Parse("gain_db = 20");

        Figure[] kept = JsonSerializer.Deserialize<Figure[]>(JsonSerializer.Serialize(sheet.Figures));
        Assert.True(specification.Check(kept, sheet.IsStable).Passed);
        Assert.Contains("\"Passed\":true", JsonSerializer.Serialize(specification.Check(sheet)));
        Assert.False(specification.Check([sheet.Figures[0] with { Value = 30 }], isStable: true).Passed);
    }
}
