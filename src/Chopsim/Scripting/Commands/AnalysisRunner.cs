using Chopsim.Analyses;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;
using Chopsim.Results;
using Chopsim.Scripting.Readings;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary>Runs one analysis and makes its plot.</summary>
internal sealed class AnalysisRunner(Workspace workspace)
{
    private readonly LoadedCircuit circuit = workspace.Circuit;

    public void RunCommand(string text)
    {
        AnalysisCard card = AnalysisReader.Read(FieldSplitter.Split(text, workspace.Location), field =>
            SpiceNumber.TryParse(field.Text, out double value) ? value : MeasureCommand.Number(workspace, field.Text, null),
            workspace.Warn);
        var cards = new CardRunner(workspace);
        cards.ForgetMeasurements(card.Type, suffix: "");
        cards.Report(Run(card), suffix: "");
    }

    public DataPlot Run(AnalysisCard card)
    {
        if (card is AcCard && workspace.Variables.IsSet("keepopinfo"))
            Run(new OpCard(card.Location));
        circuit.BeginAnalysis();
        bool sweeps = card is DcCard or TranCard, keepsInnerNodes = sweeps && circuit.ReadsDevices;
        Probes? probes = (sweeps || card is OpCard or AcCard) && circuit.Deck.Cards("probe").Count > 0
            ? new Probes(workspace, circuit.Deck) : null;
        Deck deck = probes?.Wire() ?? circuit.Deck;
        Func<Unknown, bool>? reports = keepsInnerNodes ? _ => true : card is TranCard ? OnlySaved() : null;
        Simulator simulator = reports is null && deck == circuit.Deck
            ? circuit.Simulator : new Simulator(deck, circuit.Options with { Reports = reports });
        workspace.Warn(simulator.Warnings);
        AnalysisResult solved = card is TfCard tf
            ? TransferFunction.Run(deck, circuit.Options, tf, workspace.Warn) : simulator.Run(card);
        workspace.Warn(simulator.Warnings);
        circuit.TypesRun.Add(solved.Type);

        AnalysisResult result = probes?.Read(solved) ?? solved;
        IReadOnlyList<double>? grid = card is TranCard even && workspace.Variables.IsSet("interp") ? EvenTimes(even) : null;
        if (grid is not null)
            result = Resampled(result, grid);
        if (card is NoiseCard asked)
            result = ((NoiseResult)solved).First(asked.Reported);
        var plot = new DataPlot(result.Type, KindOf(result.Type), deck.Title) { Result = result };
        plot.Grid = card is TranCard tran ? (tran.Step, tran.Start) : null;
        circuit.Readings = new DeviceReadings(deck, simulator, card, sweeps ? solved : null, workspace.Cancellation)
        {
            Plot = plot,
            Grid = grid,
        };
        Fill(plot, result, keepsInnerNodes, probes);
        workspace.Plots.Add(plot);
        if (solved is NoiseResult noise)
            AddTotals(plot, noise, card);
        if (result is SteadyState orbit)
            plot.Set(Vector.Of(orbit.LargestMultiplier) with { Name = "largest_multiplier" }, saved: false);
        if (result is LoopGainResult loop)
            AddMargins(plot, loop);
        return plot;
    }

    // The option interp: a point at every printing step, and one at the end.
    private static IReadOnlyList<double> EvenTimes(TranCard card)
    {
        int steps = Vector.Checked(Math.Ceiling((card.Stop - card.Start) / card.Step - 1e-6) + 1) - 1;
        return Vector.Reals(steps + 1, i => i == steps ? card.Stop : card.Start + i * card.Step).Real;
    }

    private static AnalysisResult Resampled(AnalysisResult result, IReadOnlyList<double> times) => new(result.Type,
        [new ResultVector("time", times), .. result.Vectors.Skip(1)
            .Select(each => Interpolator.Resample(Vector.Of(each), result.Vectors[0].Real, times).ToResult(each.Name))]);

    // A margin that does not exist has no vector.
    private static void AddMargins(DataPlot plot, LoopGainResult loop)
    {
        (string Name, double? Value)[] margins =
        [
            ("phase_margin", loop.PhaseMargin), ("unity_gain_frequency", loop.UnityGainFrequency),
            ("gain_margin", loop.GainMargin),
        ];
        foreach (var (name, value) in margins.Where(margin => margin.Value is not null))
            plot.Set(Vector.Of(value!.Value) with { Name = name }, saved: false);
    }

    // A long transient records only what is saved, unless a card may want more or a name needs a closer look.
    private Func<Unknown, bool>? OnlySaved()
    {
        HashSet<string> wanted = [.. circuit.Saves.SelectMany(save => Keys(save.Name))];
        if (wanted.Count == 0 || CardRunner.Reports(circuit.Deck).Concat(circuit.Deck.Cards("probe")).Any())
            return null;
        var signals = circuit.Deck.Elements.SelectMany(element => element.SetsVoltage || element.Kind == 'l'
            ? element.Nodes.Append(DataPlot.Key($"i({element.Name})")) : element.Nodes);
        return wanted.IsSubsetOf(signals) ? unknown => wanted.Contains(DataPlot.Key(unknown.Label)) : null;
    }

    private static string KindOf(string type) => type switch
    {
        "op" => "Operating Point",
        "dc" => "DC transfer characteristic",
        "ac" => "AC Analysis",
        "noise" or "pnoise" => "Noise Spectral Density Curves",
        "tran" => "Transient Analysis",
        "tf" => "Transfer Function",
        "pss" => "Time Domain Periodic Steady State Analysis",
        "pac" => "Periodic AC Analysis",
        "sens" or "psens" => "Sensitivity Analysis",
        "pxf" => "Periodic Transfer Functions",
        _ => "Periodic Loop Gain",
    };

    private static string TypeOf(string name) => name switch
    {
        "time" or "frequency" or "temp-sweep" or "res-sweep" => name,
        ['v', '(' or '-', ..] => Vector.Voltage,
        ['i', '(' or '-', ..] => Vector.Current,
        "onoise_spectrum" or "inoise_spectrum" => "voltage-density",
        _ => Vector.NoType,
    };

    private void Fill(DataPlot plot, AnalysisResult result, bool hasInnerNodes, Probes? probes)
    {
        bool ofSignals = result.Type is "op" or "dc" or "ac" or "tran", swept = result.IsSwept;
        List<(string Name, SourceLocation Location)> saves = ofSignals ? [.. circuit.Saves] : [];
        HashSet<string> wanted = [.. saves.SelectMany(save => Keys(save.Name))];
        bool all = wanted.Count == 0 || wanted.Contains("all") || circuit.Deck.Cards("probe").Count > 0;
        HashSet<string> nodes = hasInnerNodes ? [.. circuit.Deck.Flat.Elements.SelectMany(element => element.Nodes)] : [];
        List<ResultVector> reported = [];
        Vector? scale = null;
        foreach (ResultVector signal in result.Vectors)
        {
            // A node called 'time' must not hide the sweep.
            string key = DataPlot.Key(signal.Name) is var plain && plain == scale?.Name ? signal.Name : plain;
            Vector vector = Vector.Of(signal) with { Name = key, Type = TypeOf(signal.Name), Scale = scale };
            bool isScale = swept && scale is null;
            bool inner = hasInnerNodes && signal.Name[0] == 'v' && plain.Contains('#', StringComparison.Ordinal)
                && !nodes.Contains(plain);
            bool saved = isScale || (!inner && (all || wanted.Contains(key) || wanted.Contains($"all{signal.Name[0]}")));
            (scale, plot.ScaleName) = isScale ? (vector, key) : (scale, plot.ScaleName);
            plot.Set(vector, saved);
            if (saved)
                reported.Add(signal);
        }
        if (!ofSignals)
            return;
        foreach (Vector reading in Readings(plot, saves, probes))
        {
            plot.Set(reading);
            reported.Add(reading.ToResult(reading.Name));
        }
        plot.Result = new AnalysisResult(result.Type, reported);
    }

    private static string[] Keys(string saved) =>
        saved is ['v', '(', .. var nodes, ')'] ? nodes.Split(',') : [DataPlot.Key(saved)];

    private List<Vector> Readings(DataPlot plot, List<(string Name, SourceLocation Location)> saves, Probes? probes)
    {
        List<(string Element, string Quantity, SourceLocation Location)> asked = [];
        foreach (var (name, location) in saves)
        {
            workspace.Attempt(location, () =>
            {
                foreach (string key in Keys(name)
                    .Where(key => key is not ("all" or "allv" or "alli" or "0" or "gnd") && plot.Find(key) is null))
                {
                    var (element, quantity) = key.StartsWith('@') ? DeviceReadings.Parse(key)
                        : name is ['i', '(', .. var inside, ')'] ? (ElementName.FromNgspice(inside), "i")
                        : throw new CommandException($"There is no signal '{name}' to save.{Spelling.Suggest(key, plot.Names)}");
                    asked.Add((element, quantity, location));
                }
            });
        }
        if (plot.Type != "ac")
        {
            bool withLeakage = workspace.Variables.IsSet("savecurrents_bsim4");
            asked.AddRange((circuit.SavesCurrents ? circuit.Deck.Flat.Elements : []).SelectMany(element =>
                DeviceReadings.SavedCurrents(element, withLeakage).Select(current => (element.Name, current, element.Location))));
            asked.AddRange((probes?.NamedElements ?? []).Select(name => (name, "i", workspace.Location)));
        }
        List<Vector> readings = [];
        foreach (var element in asked.DistinctBy(each => (each.Element, each.Quantity)).GroupBy(each => each.Element))
        {
            try
            {
                readings.AddRange(circuit.Readings.Along(element.Key, [.. element.Select(each => each.Quantity)]));
            }
            catch (CommandException)
            {
                // One wrong name must not cost the others.
                foreach (var (name, quantity, location) in element)
                    workspace.Attempt(location, () => readings.Add(circuit.Readings.Along(name, quantity)));
            }
        }
        // A small-signal sweep has one operating point throughout.
        return plot.Type == "ac" ? readings.ConvertAll(
            one => one.Alike(plot.Scale!.Count, _ => one[0]) with { Name = one.Name, Scale = plot.Scale }) : readings;
    }

    // As in ngspice, the spectra are followed by a plot of their totals, which becomes the current one.
    private void AddTotals(DataPlot spectra, NoiseResult noise, AnalysisCard card)
    {
        DataPlot totals = new NoisePlots(noise, workspace.Variables.IsSet("sqrnoise"), card is NoiseCard { ListsDevices: true })
            .Fill(spectra, ofCurrent: card is NoiseCard { Output: ['i', ..] } or PnoiseCard { Output: ['i', ..] });
        if (noise.Gain.Count > 1)
            workspace.Plots.Add(totals);
    }
}
