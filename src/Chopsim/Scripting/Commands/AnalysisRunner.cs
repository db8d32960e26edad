using Chopsim.Analyses;
using Chopsim.Devices;
using Chopsim.Netlists;
using Chopsim.Netlists.Flattening;
using Chopsim.Netlists.Syntax;
using Chopsim.Results;
using Chopsim.Scripting.Vectors;

namespace Chopsim.Scripting.Commands;

/// <summary>Runs one analysis and makes its plot.</summary>
internal sealed class AnalysisRunner(Workspace workspace)
{
    private readonly LoadedCircuit circuit = workspace.Circuit;

    public void RunCommand(string text)
    {
        AnalysisCard card = AnalysisReader.Read(FieldSplitter.Split(text, workspace.Location), field =>
            SpiceNumber.TryParse(field.Text, out double value) ? value : MeasureCommand.Number(workspace, field.Text, null));
        new CardRunner(workspace).Report(Run(card), suffix: "");
    }

    public DataPlot Run(AnalysisCard card)
    {
        circuit.BeginAnalysis();
        bool sweeps = card is DcCard or TranCard, keepsInnerNodes = sweeps && circuit.ReadsDevices;
        Func<Unknown, bool>? reports = keepsInnerNodes ? _ => true : card is TranCard ? OnlySaved() : null;
        Simulator simulator = reports is null
            ? circuit.Simulator : new Simulator(circuit.Deck, circuit.Options with { Reports = reports });
        workspace.Warn(simulator.Warnings);
        AnalysisResult result = card is TfCard tf ? TransferFunction.Run(circuit.Deck, circuit.Options, tf) : simulator.Run(card);
        workspace.Warn(simulator.Warnings);
        circuit.TypesRun.Add(result.Type);

        var plot = new DataPlot(result.Type, KindOf(result.Type), circuit.Deck.Title) { Result = result };
        plot.Grid = card is TranCard tran ? (tran.Step, tran.Start) : null;
        circuit.Readings =
            new DeviceReadings(circuit.Deck, simulator, card, sweeps ? result : null, workspace.Cancellation) { Plot = plot };
        Fill(plot, result, keepsInnerNodes);
        workspace.Plots.Add(plot);
        if (result is NoiseResult noise)
            AddNoise(plot, noise, card is NoiseCard { Output: ['i', ..] } or PnoiseCard { Output: ['i', ..] });
        if (result is SteadyState orbit)
            plot.Set(Vector.Of(orbit.LargestMultiplier) with { Name = "largest_multiplier" }, saved: false);
        return plot;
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

    private void Fill(DataPlot plot, AnalysisResult result, bool hasInnerNodes)
    {
        bool ofSignals = result.Type is "op" or "dc" or "ac" or "tran", swept = result.Type is not ("op" or "tf");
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
            bool isScale = swept && scale is null, inner = hasInnerNodes && signal.Name[0] == 'v' && !nodes.Contains(plain);
            bool saved = isScale || (!inner && (all || wanted.Contains(key) || wanted.Contains($"all{signal.Name[0]}")));
            (scale, plot.ScaleName) = isScale ? (vector, key) : (scale, plot.ScaleName);
            plot.Set(vector, saved);
            if (saved)
                reported.Add(signal);
        }
        if (!ofSignals)
            return;
        foreach (Vector reading in Readings(plot, saves))
        {
            plot.Set(reading);
            reported.Add(reading.ToResult(reading.Name));
        }
        plot.Result = new AnalysisResult(result.Type, reported);
    }

    private static string[] Keys(string saved) =>
        saved is ['v', '(', .. var nodes, ')'] ? nodes.Split(',') : [DataPlot.Key(saved)];

    private List<Vector> Readings(DataPlot plot, List<(string Name, SourceLocation Location)> saves)
    {
        List<(string Element, string Quantity, SourceLocation Location)> asked = [];
        foreach (var (name, location) in saves)
        {
            workspace.Attempt(location, decisive: false, () =>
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
        if (circuit.SavesCurrents && plot.Type != "ac")
        {
            asked.AddRange(circuit.Deck.Flat.Elements.Where(element => element.Kind is 'r' or 'c' or 'm' or 'd' or 'q' or 'i')
                .Select(element => (element.Name,
                    element.Kind switch { 'm' or 'd' => "id", 'q' => "ic", 'i' => "current", _ => "i" }, element.Location)));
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
                    workspace.Attempt(location, decisive: false, () => readings.Add(circuit.Readings.Along(name, quantity)));
            }
        }
        // A small-signal sweep has one operating point throughout.
        return plot.Type == "ac" ? readings.ConvertAll(
            one => one.Alike(plot.Scale!.Count, _ => one[0]) with { Name = one.Name, Scale = plot.Scale }) : readings;
    }

    // As in ngspice, the spectra are followed by a plot of their totals, which becomes the current one.
    private void AddNoise(DataPlot spectra, NoiseResult noise, bool ofCurrent)
    {
        var totals = new DataPlot(spectra.Type, "Integrated Noise", spectra.Title);
        IReadOnlyList<double> frequencies = noise.Vectors[0].Real;
        double output = 0, input = 0;
        foreach (NoiseContributor source in noise.Contributors)
        {
            double own = Integral(i => source.White[i]) + Integral(i => source.Flicker[i]);
            output += own;
            input += Integral(i => source.White[i] / PowerGain(i)) + Integral(i => source.Flicker[i] / PowerGain(i));
            string name = ElementName.ToNgspice(source.Element), joined = (name[0] == 'm' ? "." : "_") + name;
            Vector density = Vector.Reals(frequencies.Count, i => Math.Sqrt(source.Total(i)));
            spectra.Set(density with { Name = $"onoise{joined}", Scale = spectra.Scale }, saved: false);
            totals.Set(Vector.Of(Math.Sqrt(own)) with { Name = $"onoise_total{joined}" }, saved: false);
        }
        totals.Set(Vector.Of(Math.Sqrt(input)) with { Name = "inoise_total", Type = Vector.Voltage });
        totals.Set(
            Vector.Of(Math.Sqrt(output)) with { Name = "onoise_total", Type = ofCurrent ? Vector.Current : Vector.Voltage });
        if (frequencies.Count > 1)
            workspace.Plots.Add(totals);

        double PowerGain(int i) => Math.Pow(noise.Gain[i].Magnitude, 2);

        // Between points a density is taken as a power of frequency, which is exact for white and flicker noise.
        double Integral(Func<int, double> density) => Enumerable.Range(1, frequencies.Count - 1).Sum(i =>
        {
            double low = density(i - 1) * frequencies[i - 1], high = density(i) * frequencies[i],
                span = Math.Log(frequencies[i] / frequencies[i - 1]);
            return span * (low > 0 && high > 0
                && Math.Abs(high - low) > 1e-6 * low ? (high - low) / Math.Log(high / low) : (low + high) / 2);
        });
    }
}
