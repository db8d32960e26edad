using Chopsim.Devices;

namespace Chopsim.Circuits;

/// <summary>
/// Nodes joined to each other, but to the rest of the circuit only by capacitors, so that DC leaves their total charge open.
/// <paramref name="Feeds"/> are the independent current sources that cross the boundary.
/// </summary>
internal sealed record Island(IReadOnlyList<int> Nodes, IReadOnlyList<IndependentSource> Feeds);
