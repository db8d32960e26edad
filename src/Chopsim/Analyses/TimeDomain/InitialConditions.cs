using Chopsim.Netlists;

namespace Chopsim.Analyses.TimeDomain;

/// <summary>
/// The state that <c>uic</c> starts from: the elements' own <c>ic=</c> values, else <c>.ic</c>, else <c>.nodeset</c>, else zero.
/// </summary>
internal static class InitialConditions
{
    public static CircuitState Given(SimulationContext context)
    {
        CircuitState state = CircuitState.AtRest(context.Circuit);
        var known = new HashSet<int> { 0 };
        foreach (NodeSetting setting in context.Circuit.Netlist.NodeSets.Concat(context.Circuit.Netlist.InitialConditions))
        {
            if (context.Signals.TryIndex($"v({setting.Node})", out int node) && node != 0)
                state.X[node] = setting.Volts;
        }
        // Differences are laid outwards from ground, so that capacitors in series each get their own.
        var waiting = context.Circuit.InitialValues.ToList();
        while (waiting.Count > 0)
        {
            int next = Math.Max(0, waiting.FindIndex(each => known.Contains(each.Plus) || known.Contains(each.Minus)));
            var (plus, minus, value) = waiting[next];
            waiting.RemoveAt(next);
            if (!known.Contains(plus))
                state.X[plus] = state.X[minus] + value;
            else if (!known.Contains(minus))
                state.X[minus] = state.X[plus] - value;
            known.UnionWith([plus, minus]);
        }
        return state;
    }
}
