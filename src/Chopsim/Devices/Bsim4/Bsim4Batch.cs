using Chopsim.Devices.Linear;
using Chopsim.Netlists;
using Chopsim.Numerics.Duals;

namespace Chopsim.Devices.Bsim4;

/// <summary>All of a circuit's MOSFETs, in groups of four that are evaluated as one.</summary>
internal sealed class Bsim4Batch : Device
{
    private readonly Quad[] quads;
    private readonly Dictionary<string, (int Quad, int Lane)> places = [];

    private Bsim4Batch(LinearNetwork network, IReadOnlyList<FlatElement> elements)
    {
        var models = new Dictionary<ModelCard, Model>();
        var transistors = new List<Wiring>();
        foreach (FlatElement element in elements)
        {
            ModelCard card = element.Model ?? throw element.Fault("needs a model.");
            if (!models.TryGetValue(card, out Model? model))
                models.Add(card, model = new Model(card, network.Builder));
            transistors.Add(new Wiring(network, new Transistor(element, model, network.Builder.Netlist)));
        }

        // An effect is skipped where no lane needs it, so like transistors go together.
        Wiring[][] groups = [.. transistors
            .OrderBy(w => w.Transistor.Model.Polarity * (w.Transistor.Element.Nodes[2] == w.Transistor.Element.Nodes[3] ? 2 : 1))
            .GroupBy(w => w.Transistor.Selectors)
            .SelectMany(alike => alike.Chunk(Real4Math.Width))];
        quads = new Quad[groups.Length];
        for (int i = 0; i < groups.Length; i++)
        {
            quads[i] = new Quad(network.Builder, groups[i]);
            for (int lane = 0; lane < groups[i].Length; lane++)
                places[groups[i][lane].Transistor.Element.Name] = (i, lane);
        }
    }

    public override bool IsLinear => false;

    /// <summary>The transistors' constant resistances join <paramref name="network"/>.</summary>
    public static void Add(LinearNetwork network, IReadOnlyList<FlatElement> elements) =>
        network.Builder.Add(new Bsim4Batch(network, elements));

    public override void Load(in DeviceState state, in Stamps stamps)
    {
        for (int first = 0; first < quads.Length; first += Quad.Together)
            Quad.Load(Run(first), state, stamps);
    }

    public override void Noise(in DeviceState state, Span<double> amplitudes)
    {
        for (int first = 0; first < quads.Length; first += Quad.Together)
            Quad.Noise(Run(first), state, amplitudes);
    }

    public override void Kinks(in DeviceState state, List<Kink> kinks)
    {
        foreach (Quad quad in quads)
            quad.Kinks(state, kinks);
    }

    public override IReadOnlyDictionary<string, double>? Observe(string element, in DeviceState state) =>
        places.TryGetValue(element, out var place) ? quads[place.Quad].Observe(place.Lane, state) : null;

    private ReadOnlySpan<Quad> Run(int first) => quads.AsSpan(first, Math.Min(Quad.Together, quads.Length - first));
}
