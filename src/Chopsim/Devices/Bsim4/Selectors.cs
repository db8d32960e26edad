using Chopsim.Netlists;

namespace Chopsim.Devices.Bsim4;

/// <summary>How the channel charge is shared between drain and source (XPART).</summary>
internal enum Partition
{
    NoCharge,
    FortySixty,
    Half,
    AllToSource,
}

/// <summary>The choices of equations. Transistors share a vector only where these are equal.</summary>
internal sealed record Selectors(
    bool IsVersion45, int MobMod, int DioMod, int RdsMod, int RbodyMod, int RgateMod, int IgcMod, int IgbMod,
    int FnoiMod, int TnoiMod, Partition Partition)
{
    private static readonly string[] OnlyZero =
        ["tempmod", "trnqsmod", "acnqsmod", "rgeomod", "wpemod", "mtrlmod", "cvchargemod", "gidlmod"];

    public static Selectors Of(FlatElement element, Model model)
    {
        foreach (string name in OnlyZero)
            Read(name, 0, 0);
        Read("capmod", 2, 2);
        Read("permod", 0, 1);
        Read("geomod", 0, 10);
        Partition partition = model["xpart"] switch
        {
            < 0 => Partition.NoCharge,
            < 0.5 => Partition.FortySixty,
            > 0.5 => Partition.AllToSource,
            _ => Partition.Half,
        };
        return new Selectors(
            model.IsVersion45, Read("mobmod", 0, 2), Read("diomod", 0, 2), Read("rdsmod", 0, 1), Read("rbodymod", 0, 1),
            Read("rgatemod", 0, 3), Read("igcmod", 0, 2), Read("igbmod", 0, 1), Read("fnoimod", 0, 1), Read("tnoimod", 0, 1),
            partition);

        int Read(string name, int least, int most)
        {
            bool onLine = element.Parameters.TryGetValue(name, out double value);
            if (!onLine)
                value = model[name];
            if (value >= least && value <= most && double.IsInteger(value))
                return (int)value;
            string cause = $"{name}={value} is not implemented; it must be {(least == most ? least : $"from {least} to {most}")}";
            throw onLine ? element.Fault($"cannot be modelled: {cause}.") : model.Fault(cause);
        }
    }
}
